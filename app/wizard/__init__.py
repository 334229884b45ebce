"""The pages that lead from factors to a design."""
