"""From edges to the motion of the shaft."""
