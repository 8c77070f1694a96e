"""The works that docstrings cite."""

REFERENCES = {
    "anderson1954": (
        "Anderson and Darling (1954). A test of goodness of fit. Journal of the American"
        " Statistical Association 49, 765-769."
    ),
    "benjamini1995": (
        "Benjamini and Hochberg (1995). Controlling the false discovery rate: a practical and"
        " powerful approach to multiple testing. Journal of the Royal Statistical Society B 57,"
        " 289-300."
    ),
    "berlinet2005": (
        "Berlinet and Rouvière (2005). Effective construction of modified histograms in higher"
        " dimensions. In Statistical Modeling and Analysis for Complex Data Problems, Springer,"
        " 97-119."
    ),
    "berrett2019": (
        "Berrett, Samworth and Yuan (2019). Efficient multivariate entropy estimation via"
        " k-nearest neighbour distances. Annals of Statistics 47, 288-318."
    ),
    "besag1991": (
        "Besag and Clifford (1991). Sequential Monte Carlo p-values. Biometrika 78, 301-304."
    ),
    "cadirci2021": (
        "Cadirci, Evans, Leonenko and Seleznjev (2021). Statistical tests based on Rényi entropy"
        " estimation. arXiv:2106.00453."
    ),
    "chatterjee2021": (
        "Chatterjee (2021). A new coefficient of correlation. Journal of the American Statistical"
        " Association 116, 2009-2022."
    ),
    "davison1997": (
        "Davison and Hinkley (1997). Bootstrap Methods and Their Application. Cambridge"
        " University Press."
    ),
    "dunn1996": (
        "Dunn and Smyth (1996). Randomized quantile residuals. Journal of Computational and"
        " Graphical Statistics 5."
    ),
    "efron1981": (
        "Efron (1981). Nonparametric standard errors and confidence intervals. Canadian Journal"
        " of Statistics 9, 139-172."
    ),
    "fang1990": (
        "Fang, Kotz and Ng (1990). Symmetric Multivariate and Related Distributions. Chapman and"
        " Hall."
    ),
    "frenzel2007": (
        "Frenzel and Pompe (2007). Partial mutual information for coupling analysis of"
        " multivariate time series. Physical Review Letters 99, 204101."
    ),
    "gao2017": (
        "Gao, Kannan, Oh and Viswanath (2017). Estimating mutual information for"
        " discrete-continuous mixtures. Advances in Neural Information Processing Systems 30."
    ),
    "genest1995": (
        "Genest, Ghoudi and Rivest (1995). A semiparametric estimation procedure of dependence"
        " parameters in multivariate families of distributions. Biometrika 82, 543-552."
    ),
    "goria2005": (
        "Goria, Leonenko, Mergel and Novi Inverardi (2005). A new class of random vector entropy"
        " estimators and its applications in testing statistical hypotheses. Journal of"
        " Nonparametric Statistics 17, 277-297."
    ),
    "johnson2007": (
        "Johnson and Vignat (2007). Some results concerning maximum Rényi entropy distributions."
        " Annales de l'IHP Probabilités et Statistiques 43, 339-351."
    ),
    "kallenberg1999": (
        "Kallenberg and Ledwina (1999). Data-driven rank tests for independence. Journal of the"
        " American Statistical Association 94, 285-301."
    ),
    "kozachenko1987": (
        "Kozachenko and Leonenko (1987). Sample estimate of the entropy of a random vector."
        " Problemy Peredachi Informatsii 23(2), 9-16."
    ),
    "kraskov2004": (
        "Kraskov, Stögbauer and Grassberger (2004). Estimating mutual information. Physical"
        " Review E 69, 066138."
    ),
    "leonenko2008": (
        "Leonenko, Pronzato and Savani (2008). A class of Rényi information estimators for"
        " multidimensional densities. Annals of Statistics 36, 2153-2182."
    ),
    "mardia1970": (
        "Mardia (1970). Measures of multivariate skewness and kurtosis with applications."
        " Biometrika 57, 519-530."
    ),
    "mcneil2000": (
        "McNeil and Frey (2000). Estimation of tail-related risk measures for heteroscedastic"
        " financial time series: an extreme value approach. Journal of Empirical Finance 7,"
        " 271-300."
    ),
    "mnatsakanov2008": (
        "Mnatsakanov, Misra, Li and Harner (2008). kn-nearest neighbor estimators of entropy."
        " Mathematical Methods of Statistics 17, 261-277."
    ),
    "neyman1937": (
        "Neyman (1937). Smooth test for goodness of fit. Skandinavisk Aktuarietidskrift 20,"
        " 149-199."
    ),
    "pettitt1976": (
        "Pettitt (1976). A two-sample Anderson-Darling rank statistic. Biometrika 63, 161-168."
    ),
    "phipson2010": (
        "Phipson and Smyth (2010). Permutation p-values should never be zero. Statistical"
        " Applications in Genetics and Molecular Biology 9(1)."
    ),
    "poczos2011": (
        "Póczos and Schneider (2011). On the estimation of alpha-divergences. International"
        " Conference on Artificial Intelligence and Statistics, 609-617."
    ),
    "renyi1961": (
        "Rényi (1961). On measures of entropy and information. Proceedings of the 4th Berkeley"
        " Symposium on Mathematical Statistics and Probability 1, 547-561."
    ),
    "ross2014": (
        "Ross (2014). Mutual information between discrete and continuous data sets. PLoS ONE 9(2)."
    ),
    "runge2018": (
        "Runge (2018). Conditional independence testing based on a nearest-neighbor estimator of"
        " conditional mutual information. International Conference on Artificial Intelligence and"
        " Statistics, 938-947."
    ),
    "shah2020": (
        "Shah and Peters (2020). The hardness of conditional independence testing and the"
        " generalised covariance measure. Annals of Statistics 48, 1514-1538."
    ),
    "shapiro1965": (
        "Shapiro and Wilk (1965). An analysis of variance test for normality (complete samples)."
        " Biometrika 52, 591-611."
    ),
    "song2001": (
        "Song (2001). Rényi information, loglikelihood and an intrinsic distribution measure."
        " Journal of Statistical Planning and Inference 93, 51-69."
    ),
    "strong1998": (
        "Strong, Koberle, de Ruyter van Steveninck and Bialek (1998). Entropy and information in"
        " neural spike trains. Physical Review Letters 80, 197-200."
    ),
    "stute1993": (
        "Stute, Manteiga and Quindimil (1993). Bootstrap based goodness-of-fit tests. Metrika 40,"
        " 243-256."
    ),
    "tsallis1988": (
        "Tsallis (1988). Possible generalization of Boltzmann-Gibbs statistics. Journal of"
        " Statistical Physics 52, 479-487."
    ),
    "wang2009": (
        "Wang, Kulkarni and Verdú (2009). Divergence estimation for multidimensional densities"
        " via k-nearest-neighbor distances. IEEE Transactions on Information Theory 55, 2392-2405."
    ),
    "wilson1927": (
        "Wilson (1927). Probable inference, the law of succession, and statistical inference."
        " Journal of the American Statistical Association 22, 209-212."
    ),
    "zografos2005": (
        "Zografos and Nadarajah (2005). Expressions for Rényi and Shannon entropies for"
        " multivariate distributions. Statistics and Probability Letters 71, 71-84."
    ),
}
