"""The words that the reader knows. A phrase has _ between its words, and the longest one wins."""

from typing import Any

Phrase = tuple[str, ...]

_LOW = "low lower lo min minimum left from start down dn dw dwn below neg negative minus bottom l m"
_HIGH = "high higher hi upper up max maximum right to end above pos positive plus top h p u"

_MEANINGS: dict[str, dict[Any, str]] = {
    "variable": {
        "x": "x",
        "t": "t",
        "Q2": "q_2 q_^2 qsq q_sq q_sqr q_squared q_square minus_t abs_t neg_t",
        "Q": "q sqrt_q_2 sqrt_q_^2",
        "theta_e": "theta_e theta_el theta_ele theta_elec theta_electron th_e electron_angle "
        "angle_e electron_theta electron_scattering_angle",
        "theta_mu": "theta_mu theta_muon th_mu muon_angle angle_mu muon_theta "
        "muon_scattering_angle",
        "angle": "theta angle",
        "E_e": "e_e e_el e_ele e_electron electron_energy energy_e",
        "sqrt_s": "sqrt_s root_s e_cm e_cms e_c_m energy",
        "s": "s",
    },
    "quantity": {
        "dalpha_had": "delta_alpha d_alpha del_alpha delta_a_had delta_a_h d_a_had d_a_h "
        "delta_alfa d_alfa",
        "ratio": "r_had r_h r_hadronic ratio",
        "pi": "pi pi_hat hat_pi pi_bar bar_pi",
        "integrand": "integrand",
    },
    # Which part of the running a value is.
    "part": {
        "hadrons": "had hadr hadron hadrons hadronic",
        "leptons": "lep lept lepton leptons leptonic",
    },
    "value": {"": "y value values val central mean"},
    "error": {
        "plain": "err errs error errors",
        "any": "unc uncs uncert uncertainty uncertainties sigma sigmas std stdev "
        "std_dev sd standard_deviation standard_deviations sem",
        "stat": "stat stats statistical",
        "sys": "sys syst systematic systematics corr lumi luminosity norm",
        "independent": "uncorr uncor uncorrelated not_correlated non_correlated un_correlated",
        "correlated": "correlated",
        "shift": "shift",
        "normalisation": "normalisation normalization",
        "variance": "var variance",
    },
    # These describe an error, but do not make a column one.
    "kind": {
        "total": "tot total",
        "independent": "independent",
        "partly": "partial partially partly anti",
    },
    "share": {
        "absolute": "abs absolute",
        "relative": "rel relative relativ relatif relativo relativa frac fraction fractional",
        "percent": "% percent per_cent pct perc percentage pc prozent pourcent percento porcentaje",
        "permille": "‰ permille permil per_mille per_mil per_mill promille",
        "ppm": "ppm parts_per_million",
    },
    "unit": {
        "GeV": "gev ge_v",
        "MeV": "mev me_v",
        "mrad": "mrad mrads m_rad milliradian milliradians",
        "rad": "rad rads radian radians",
        "urad": "urad mu_rad microrad microradian",
        "deg": "deg degree degrees °",
        "nb": "nb nbarn nanobarn",
        "pb": "pb pbarn picobarn",
        # Known to be units, so that they are asked about.
        "other": "ev kev ke_v tev te_v fm fb mb ub mu_b barn ppb ppt bp milli micro nano",
    },
    "side": {-1: _LOW, 1: _HIGH},
    "level": {"": "cl c_l ci confidence"},
    "matrix": {"cov": "cov covar covariance covariances", "corr": "correlation correlations rho"},
    "mark": {"outside": "outside", "averaged": "averaged", "branch": "branch"},
    "function": {
        "square": "squared square sq sqr",
        "expanded": "expanded",
        "other": "log ln lg exp sqrt cos sin tan inv inverse half twice double fwhm width diff "
        "difference residual residuals pull derivative slope cumulative weight weights cholesky",
    },
    "operator": {"*": "times", "/": "over per divided_by div"},
    # A number beside one of these counts something, and scales nothing.
    "count": {
        "": "n toy toys event events evts sample samples replica replicas run runs trials "
        "config configs cfgs boot bootstrap bootstraps resamples seed year"
    },
    "filler": {
        "": "bin bins edge centre center mid in of the on unit units scaled by interval "
        "dimensionless matrix vs versus"
    },
}

PHRASES: dict[Phrase, tuple[str, Any]] = {
    tuple(spelling.split("_")): (sense, meaning)
    for sense, meanings in _MEANINGS.items()
    for meaning, spellings in meanings.items()
    for spelling in spellings.split()
}
for _number, _spelled in enumerate(("one", "two", "three"), 1):
    PHRASES[_spelled,] = ("number", _number)
LONGEST_PHRASE = max(map(len, PHRASES))
WORDS = {word for phrase in PHRASES for word in phrase if word.isalpha()} | {"e"}
