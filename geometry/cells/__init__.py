"""Neighbourhoods of modular cells, after Perera, Javanroodi and Nik (2021)."""
