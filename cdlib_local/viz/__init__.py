"""Publication figures and tables, and the interactive explorer."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "use_style": ".style",
        "figure": ".style",
        "shared_legend": ".style",
        "method_style": ".methods",
        "save_figure": ".export",
        "save_table": ".tables",
        "latex_table": ".tables",
        "plot_lines": ".curves",
        "plot_convergence": ".curves",
        "plot_performance_profile": ".curves",
        "plot_fronts": ".curves",
        "plot_spread": ".categories",
        "plot_bars": ".categories",
        "plot_bars_and_line": ".categories",
        "plot_heatmap": ".categories",
        "plot_critical_difference": ".categories",
        "layout": ".network.placement",
        "plot_partition": ".network.drawing",
        "plot_community_graph": ".network.overview",
        "plot_adjacency": ".structure",
        "plot_sizes": ".structure",
        "plot_comparison": ".structure",
        "view": ".interactive.widget",
        "save_html": ".interactive.page",
        "explore": ".explorer.panel",
    },
)
