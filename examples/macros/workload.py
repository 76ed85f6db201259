import sigman


@sigman.macro
def workload(project: sigman.Project) -> None:
    """The whole analysis, with the rate-pressure product at each marker."""
    project.run("hemodynamics")
    project.run("rate_pressure_product")
