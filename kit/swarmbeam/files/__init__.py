"""Studies, results, imports and exports."""
