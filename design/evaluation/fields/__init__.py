"""The fields of a result and their warnings, made from what the stages gave."""
