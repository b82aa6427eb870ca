"""Learned working models, made honest by cross-fitting. scikit-learn loads only when one trains.

estimator.py       `mrvcore.estimate`, which checks its arguments and runs the steps below
learners.py        the table of learners: each is some features.py and one of regressors.py
mixed.py           the mixed model, which also predicts small areas
cross_fitting.py   train without each fold, and regress on the predictions
matching.py        the check that the area's rows describe the land that was sampled
results.py         the estimate, and its predicted map
"""

from mrvcore.learning.estimator import estimate, learn
from mrvcore.learning.learners import LEARNERS
from mrvcore.learning.mixed import predict_parts
from mrvcore.learning.results import LearnedFit

__all__ = ["LEARNERS", "LearnedFit", "estimate", "learn", "predict_parts"]
