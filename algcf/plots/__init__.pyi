from ._cells import plot_cells as plot_cells
from ._figures import draw_figures as draw_figures
from ._rings import plot_ring as plot_ring
