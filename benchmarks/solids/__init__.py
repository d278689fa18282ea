"""3D solid references for the shell joint model, solved by CalculiX. Nothing here imports quayfem's code."""
