"""Twenty much-used families of SciPy: a member of each, with a shape or two."""

from scipy import stats

LAWS = {
    "genextreme(-0.1)": stats.genextreme(-0.1),
    "genextreme(0.25)": stats.genextreme(0.25),
    "genpareto(0.2)": stats.genpareto(0.2),
    "genpareto(-0.25)": stats.genpareto(-0.25),
    "gumbel_r": stats.gumbel_r(),
    "skewnorm(3)": stats.skewnorm(3),
    "t(4)": stats.t(4),
    "norminvgauss(1.5, 0.5)": stats.norminvgauss(1.5, 0.5),
    "fisk(4)": stats.fisk(4),
    "burr12(3, 2)": stats.burr12(3, 2),
    "burr(4, 1.5)": stats.burr(4, 1.5),
    "gamma(3)": stats.gamma(3),
    "weibull_min(2)": stats.weibull_min(2),
    "lognorm(0.6)": stats.lognorm(0.6),
    "invgauss(0.5)": stats.invgauss(0.5),
    "invgamma(4)": stats.invgamma(4),
    "cauchy": stats.cauchy(),
    "rayleigh": stats.rayleigh(),
    "pareto(3)": stats.pareto(3),
    "gennorm(1.5)": stats.gennorm(1.5),
    "johnsonsu(1, 1.5)": stats.johnsonsu(1, 1.5),
    "beta(2, 3)": stats.beta(2, 3),
    "gamma(0.7)": stats.gamma(0.7),
    "weibull_min(0.8)": stats.weibull_min(0.8),
}
UNBOUNDED = {"gamma(0.7)", "weibull_min(0.8)"}  # with a pole at the threshold
