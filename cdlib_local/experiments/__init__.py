"""Studies, their statistics, and the reports that notebooks make of them."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "run_study": ".running.study",
        "read_runs": ".running.stored",
        "Method": ".running.method",
        "restarts": ".baselines",
        "StoreError": ".running.store",
        "Report": ".reporting.report",
        "Audit": ".reporting.audit",
        "rules": ".reporting.rules:",
        "beside": ".reporting.cells",
        "summarize": ".statistics",
        "by_network": ".statistics",
        "deviation": ".statistics",
        "friedman": ".significance",
        "wilcoxon": ".significance",
        "duels": ".significance",
        "posthoc": ".significance",
        "score_fronts": ".fronts",
    },
)
