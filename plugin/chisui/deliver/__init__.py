"""A checked job to its outputs: marks, documents, results.json and the output folder."""
