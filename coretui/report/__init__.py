"""Turns finished answers into sentences, tables and charts. It computes and reads nothing."""
