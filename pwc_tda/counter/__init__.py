"""From samples to edges: propose readings, score each, and time the best. See book/design.md."""
