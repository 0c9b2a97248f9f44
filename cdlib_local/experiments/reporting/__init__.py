"""A notebook's figures, tables and claims, and the scoreboard of them all."""
