"""Sentences, tables and charts from finished results. It computes and reads nothing."""
