"""The explorers that take levels of an exchange rate and of prices."""
