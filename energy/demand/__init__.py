"""Hourly demand for heating, cooling, light, equipment and hot water."""
