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
        "beside": ".cells",
        "summarize": ".statistics",
        "deviation": ".statistics",
        "friedman": ".significance",
        "wilcoxon": ".significance",
        "posthoc": ".significance",
        "score_fronts": ".fronts",
    },
)
