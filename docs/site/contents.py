"""What the site holds, and in what order."""

# Each section of the top bar: its title, and its pages as paths within the checkout.
# Those without pages are filled by the build.
SECTIONS = {
    "guides": (
        "Guides",
        [
            f"docs/guides/{name}"
            for name in "own-network choosing trust explore figures papers compare cluster".split()
        ],
    ),
    "papers": (
        "Papers",
        [
            "docs/results",
            *(f"docs/solvers/{name}" for name in "msig grasp flmig mobvns nature".split()),
            "figures/README",
        ],
    ),
    "notebooks": ("Notebooks", []),
    "details": (
        "Details",
        [
            f"docs/{name}"
            for name in "files solvers metrics data run-store audits performance extending".split()
        ],
    ),
    "reference": ("Reference", []),
}
TOP_BAR = ["docs/install", "guides", "docs/gallery", "papers", "notebooks", "details", "reference"]

# The pages whose Python samples are shown with their outputs. A cluster's would need a queue.
EXECUTED = {"docs/gallery", *SECTIONS["guides"][1]} - {"docs/guides/cluster"}

MODULES = {
    "": "Graphs and communities",
    "solvers": "Solvers",
    "metrics": "Metrics",
    "viz": "Plots and tables",
    "io": "Files",
    "datasets": "Data sets",
    "generators": "Generators",
    "experiments": "Experiments",
    "experiments.rules": "Rules for verdicts",
}
# Classes that public functions return, but that no module exports.
RESULTS = {"experiments": ["significance.FriedmanTest", "significance.WilcoxonTest"]}
