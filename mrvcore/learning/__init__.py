"""Learned working models, made honest by cross-fitting. scikit-learn loads only when one trains."""

from mrvcore.learning.estimator import estimate, learn
from mrvcore.learning.learners import LEARNERS
from mrvcore.learning.mixed import predict_parts
from mrvcore.learning.results import LearnedFit

__all__ = ["LEARNERS", "LearnedFit", "estimate", "learn", "predict_parts"]
