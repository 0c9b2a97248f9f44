"""Studies, their statistics, and the reports that notebooks make of them."""

from .._lazy import lazy_exports

__getattr__, __dir__, __all__ = lazy_exports(
    __name__,
    {
        "run_study": ".study",
        "Method": ".method",
        "restarts": ".baselines",
        "StoreError": ".store",
        "Report": ".report",
        "rules": ".rules:",
        "peers": ".peers:",
        "scaling": ".scaling:",
        "beside": ".cells",
        "summarize": ".statistics",
        "deviation": ".statistics",
        "friedman": ".statistics",
        "wilcoxon": ".statistics",
        "posthoc": ".statistics",
        "score_fronts": ".fronts",
    },
)
