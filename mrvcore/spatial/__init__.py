"""Covariance models, random fields, variograms and kriging. Only this package imports GSTools."""
