"""The equations of rational curves and surfaces."""
