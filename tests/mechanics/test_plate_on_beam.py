"""The beam under a gusset, against beam theory and statics."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pipeline.ingest.register.entries import Entry
from pipeline.mechanics.plate.analysis import analyse
from pipeline.mechanics.plate.beam import ElasticBeam
from pipeline.mechanics.plate.layout import Outline
from pipeline.studies.gusset.beam import WeldForces, with_beam
from tests.mechanics.test_plate import GUSSET, E, spring

RIGID = replace(GUSSET, load=40, mesh_size=4)
FLEXIBLE = with_beam(Entry.of({"beam": "W24X104", "beam_bolts": 7}), RIGID)


def test_the_web_and_flanges_bend_with_the_beams_own_I():
    beam = ElasticBeam(FLEXIBLE.beam, FLEXIBLE.steel)
    x, y = (beam.mesh.nodes + np.array([0, 24.1 / 2])).T
    curved = np.concatenate([-x * y, (x**2 + 0.3 * y**2) / 2])  # pure bending, of unit curvature
    length = 26.97 + 24.1
    assert curved @ beam.stiffness @ curved == pytest.approx(E * 3100 * length, rel=1e-6)


def test_the_beams_angles_hold_what_the_weld_puts_on_the_beam():
    connectors = analyse(FLEXIBLE).connectors

    def resultant(kind):
        own = [
            (*c.force, np.linalg.det([c.position, c.force])) for c in connectors if c.kind == kind
        ]
        return np.sum(own, axis=0)

    np.testing.assert_allclose(resultant("beam angle"), resultant("weld"), rtol=1e-4, atol=1e-2)


def test_a_very_stiff_beam_gives_the_weld_the_forces_of_a_rigid_one():
    angles = replace(FLEXIBLE.beam.angles, connector=spring(1e9, 0, 1e9, 2))
    stiff = replace(FLEXIBLE, beam=replace(FLEXIBLE.beam, web=1e4, angles=angles))
    rigid, found = (WeldForces.of(analyse(model), FLEXIBLE.beam) for model in (RIGID, stiff))
    np.testing.assert_allclose(found.normal, rigid.normal, atol=0.01 * rigid.peak)
    np.testing.assert_allclose(found.shear, rigid.shear, atol=0.01 * rigid.peak)


def test_the_forces_do_not_depend_on_which_way_the_plate_is_drawn():
    mirrored = replace(
        RIGID,
        outline=Outline(tuple((-x, y) for x, y in RIGID.outline.corners)),
        brace=replace(RIGID.brace, first_bolt=(-10, 10), angle=3 * math.pi / 4),
    )
    other = with_beam(Entry.of({"beam": "W24X104", "beam_bolts": 7}), mirrored)
    ours, theirs = (WeldForces.of(analyse(model), model.beam) for model in (FLEXIBLE, other))
    np.testing.assert_allclose(theirs.position, ours.position)
    np.testing.assert_allclose(theirs.shear, ours.shear, atol=0.05 * ours.peak)
    np.testing.assert_allclose(theirs.normal, ours.normal, atol=0.05 * ours.peak)
