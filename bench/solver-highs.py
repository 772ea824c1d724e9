"""Solves an LP file with native HiGHS for bench/solver.mjs. Usage: solver-highs.py FILE SECONDS"""
import json
import math
import resource
import sys

import highspy


def to_finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


highs = highspy.Highs()
for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.005, "time_limit": float(sys.argv[2])}.items():
    highs.setOptionValue(name, value)
if highs.readModel(sys.argv[1]) == highspy.HighsStatus.kError:
    sys.exit(f"HiGHS could not read {sys.argv[1]}")
highs.run()
info = highs.getInfo()
max_rss = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps({
    "version": highs.version(),
    "proven": highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
    "objective": to_finite_or_none(info.objective_function_value),
    "lowerBound": to_finite_or_none(info.mip_dual_bound),
    "megabytes": max_rss / (1024 * 1024 if sys.platform == "darwin" else 1024),
}))
