"""What a release offers: names, signatures, flags, links and settings."""

import dataclasses
import inspect
import pkgutil
from collections.abc import Mapping

import click
import numpy as np

import hvpade
import hvpade_app
from hvpade_app.cli import main

NAMES = {
    "hvpade": "Constraints DataSet Experiment InputError Truth Truth.named Truth.model Truth.read "
    "Truth.from_r_table Truth.from_spectral_function coverage design envelope fit from_series "
    "read study write",
    "hvpade.solver": "warm_up",
    "hvpade_app": "Dashboard Excerpt Settings open_analysis plot save_analysis save_figures",
}
CURVE = "__call__ dalpha_had integrand taylor a_mu obstacle"
APPROXIMANT = f"{CURVE} poles residues zeros cuts"
BY_NAME = "__getitem__ __iter__ __len__ keys values items summary warnings"
ENSEMBLE = (
    "a_mu chi2_per_dof band values chi2 parameters paper_parameters approximant kept reduced "
    "failed discarded undefined"
)
DATA = "x dalpha_had err cov normalisation bins averaged outside name notes"

# One link for each parameter, at a value that is not its default.
LINKS = """
view=series source=exact seed=7 x_range=0.3,0.9 truth=knt18 m_rho=0.8 m_pi=0.14 m_k=0.5 f_pi=0.1
s_c=1.5 delta=0.75 charge_sum=1.25 profile=linear luminosity=1.5e8 beam_energy=160
first_error=0.05 last_error=0.005 relative_error=0.02 custom_errors=0.03,0.02,0.01 window=0.3,0.9
bins=20 averaged=true error_scale=2 normalisation=1e-5 outside=point outside_q2=3
outside_error=0.02 approximants=P2/2,D2/3 constraints=paper threshold=0.06 p22_floor=0.03
x_max=0.99 tail=65.6 tail_error=0.5 delta_chi2=4 replicas=200 highlight=P2/2 series_order=5
series_family=dlog series_coefficients=0,-918,-1752 toys=200 published=false band_form=D2/3
coverage_toys=50 coverage_replicas=40 coverage_interval=recipe+pade design_scan=beam_energy
design_target=0.01
view=toys view=coverage view=design source=example truth=nsk truth=alphaqed19 profile=geometric
profile=constant profile=custom constraints=free series_family=both coverage_interval=recipe+dlog
coverage_interval=QED design_scan=window_high design_scan=window_low design_scan=normalisation
design_scan=x_max design_scan=outside_q2 design_scan=outside_error
luminosity=1.5e8&approximants=P2/2,P3/2&x_max=0.99
"""


def settings_of_link(query):
    """The only internal import: a link has no public way in but a browser."""
    from hvpade_app.settings.link import from_query

    return from_query(query)


def plain(value):
    """`value` in the types of JSON."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, hvpade.DataSet):
        # Notes are sentences, which may be reworded.
        return attributes(value, DATA.removesuffix(" notes"))
    if isinstance(value, hvpade.Truth):
        return attributes(value, "poles weights name threshold")
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return [value.real, value.imag] if value.imag else value.real
    return value


def attributes(owner, names):
    return {name: plain(getattr(owner, name)) for name in names.split()}


def parameters(function):
    """Each parameter's kind, its position if it has one, and its default if it has one."""
    found = {}
    for position, (name, p) in enumerate(inspect.signature(function).parameters.items()):
        if p.kind in (p.VAR_KEYWORD, p.VAR_POSITIONAL):
            found["**" if p.kind is p.VAR_KEYWORD else "*"] = {}
            continue
        found[name] = {"kind": p.kind.name}
        if p.kind is not p.KEYWORD_ONLY:
            found[name]["position"] = position
        if p.default is not p.empty:
            found[name]["default"] = plain(p.default)
    return found


def describe(thing):
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {"kind": "exception", "is_value_error": issubclass(thing, ValueError)}
    if inspect.isclass(thing) or inspect.isroutine(thing):
        kind = "class" if inspect.isclass(thing) else "function"
        return {"kind": kind, "parameters": parameters(thing)}
    return {"kind": "value"}


def names():
    paths = [f"{module}:{name}" for module, listed in NAMES.items() for name in listed.split()]
    return {path: describe(pkgutil.resolve_name(path)) for path in paths}


def members():
    """The documented attributes of each result, reached as a user reaches them."""
    experiment = hvpade.Experiment()
    data, forms = experiment.toy(seed=1), ["P1/1", "P2/1", "D1/2"]
    fits = hvpade.fit(data, forms, replicas=5)
    study = hvpade.study(experiment, forms, toys=5)
    series = hvpade.from_series("paper", forms)
    coverage = hvpade.coverage(experiment, "P1/1", toys=5, replicas=10)
    owners = {
        "experiment": (experiment, "exact toy"),
        "data": (data, f"{DATA} between with_outside unweighted predict"),
        "constraints": (fits.constraints, "name threshold p22_floor defect_tolerance"),
        "truth": (study.truth, f"{CURVE} poles weights name threshold"),
        "fits": (fits, f"{BY_NAME} headline final best data"),
        "headline": (fits.headline(), "estimate title delta_chi2 threshold coverage"),
        "final": (fits.final("pade"), "estimate pair systematic note"),
        "fit": (
            fits["P2/1"],
            "a_mu status level converged effective_form limits defects chi2 ndof p_value pulls "
            "parameters paper_parameters taylor hankel_ok hierarchy_ok approximant replicas "
            "summary",
        ),
        "estimate": (fits["P2/1"].a_mu(), "value low high errors note holds with_tail"),
        "pade": (fits["P2/1"].approximant, APPROXIMANT),
        "dlog": (fits["D1/2"].approximant, APPROXIMANT),
        "cut": (fits["D1/2"].approximant.cuts[0], "point exponent"),
        "replicas": (fits["P2/1"].replicas, ENSEMBLE),
        "series": (series, f"{BY_NAME} bracket hankel log_hankel truth"),
        "member": (series["P2/1"], "approximant a_mu status effective_form summary"),
        "series pade": (series["P2/1"].approximant, APPROXIMANT),
        "series dlog": (series["D1/2"].approximant, APPROXIMANT),
        "study": (study, f"{BY_NAME} final data_sets hybrid toy exact truth"),
        "ensemble": (study["P2/1"], ENSEMBLE),
        "envelope": (hvpade.envelope(data), "a_mu band warnings summary"),
        "coverage": (coverage, "intervals summary"),
        "intervals": (coverage.intervals()["P1/1"], "held held_error width bias"),
        "design": (hvpade.design(), "error a_mu scan budget needs separation summary"),
        "settings": (hvpade_app.Settings(), "changed"),
    }
    found = {
        f"{title}.{name}": describe(getattr(owner, name))
        for title, (owner, listed) in owners.items()
        for name in listed.split()
    }
    # How an operator's argument is named is not part of its use.
    return {k: {"kind": v["kind"]} if k.endswith("__") else v for k, v in found.items()}


def commands():
    found = {}
    context = click.Context(main)
    listed = {name: main.get_command(context, name) for name in main.list_commands(context)}
    for name, command in {"hvpade": main, **listed}.items():
        found[name] = flags = {}
        arguments = 0
        for p in command.get_params(click.Context(command, context, **main.context_settings)):
            entry = {"values": 0 if getattr(p, "is_flag", False) else p.nargs}
            entry |= {"repeats": True} if p.multiple else {}
            entry |= {} if p.required else {"optional": True}
            if isinstance(p.type, click.Choice):
                entry["choices"] = dict.fromkeys(map(str, p.type.choices), True)
            if isinstance(p, click.Argument):
                arguments += 1
                flags[f"argument {arguments}"] = entry
            else:
                flags |= dict.fromkeys([*p.opts, *p.secondary_opts], entry)
    return found


def settings_values(settings):
    return {f.name: plain(getattr(settings, f.name)) for f in dataclasses.fields(settings)}


def settings():
    return settings_values(hvpade_app.Settings())


def links():
    """What each link changes."""
    defaults = settings()
    given = {link: settings_values(settings_of_link(link)) for link in LINKS.split()}
    return {
        link: {name: value for name, value in values.items() if value != defaults[name]}
        for link, values in given.items()
    }
