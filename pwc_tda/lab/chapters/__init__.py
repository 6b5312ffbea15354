"""The routine drawing and bookkeeping of each chapter, so that its cells show only the idea."""
