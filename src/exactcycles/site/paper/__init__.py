"""The values printed in Zhang's "Cycles of the logistic map", compared with computed ones."""
