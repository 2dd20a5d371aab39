"""Marking a class: capstones, final projects and answers to the exercises."""
