"""The job file, and what it names: the drawing or model, soils, waivers and doubts."""
