"""An economist's questions: what each column is, the headline, its checks and the verdicts."""
