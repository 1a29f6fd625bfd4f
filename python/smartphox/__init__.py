"""Smartphone oximetry: measure recordings, and develop, score and apply an SpO2 method of your own.

A research tool, not a medical device. Every function takes the options of its command as keywords,
such as ``floor=80`` for ``--floor 80``, and ``progress``, a function of a task's name, the steps done
and their total. Bad input raises `Error`, and doubtful input issues a `DataWarning`.
"""
from . import _native
from ._calling import DataWarning
from ._dataset import Dataset, dataset
from ._measurement import Measurement, measure
from ._method import Estimator, Method, VitalMethod
from ._model import Model
from ._native import Error
from ._planning import Plan, draft_study, plan
from ._recording import Log, Trace, align, feature_names, features, load, meta_roi, read_log, rr_map
from ._report import Report
from ._study import agreement, calibrate, evaluate

__version__ = _native.version()
__all__ = [
    "DataWarning", "Dataset", "Error", "Estimator", "Log", "Measurement", "Method", "Model", "Plan", "Report", "Trace",
    "VitalMethod", "agreement", "align", "calibrate", "dataset", "draft_study", "evaluate", "feature_names", "features",
    "load", "measure", "meta_roi", "plan", "read_log", "rr_map",
]
