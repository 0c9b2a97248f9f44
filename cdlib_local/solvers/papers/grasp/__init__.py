"""GRASP (Pérez-Peló et al., 2018). Its rivals are the classical methods."""
