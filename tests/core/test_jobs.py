"""The lease that every kind of background work shares, tried on uploads."""

import time
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from core import jobs
from imports.uploads.models import State, Upload


@pytest.fixture
def rows(cast):
    Upload.objects.create(organisation=cast.owner, user=cast.engineer, name="a.csv", size=1)
    return Upload.objects.all()


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_a_job_has_one_worker_until_its_lease_ends(rows):
    assert jobs.claim(rows).count() == 1
    with later(seconds=110):
        assert not jobs.claim(rows).exists()
    with later(seconds=130):
        assert jobs.claim(rows).get().attempts == 2


def test_a_worker_that_was_replaced_stores_nothing(rows):
    first = jobs.claim(rows).get()
    with later(minutes=3):
        second = jobs.claim(rows).get()
    assert not jobs.release(jobs.held(first), state=State.DONE)
    assert jobs.release(jobs.held(second), state=State.CHECKED)
    assert rows.get().state == State.CHECKED
    assert not jobs.ready(rows).exists()


def test_a_heartbeat_keeps_the_job_past_its_lease_but_not_past_its_worker(rows):
    job = jobs.claim(rows).get()
    with later(seconds=100), jobs.heartbeat(job):
        with later(seconds=100):
            assert not jobs.ready(rows).exists()
        with later(seconds=130):
            assert jobs.ready(rows).exists()


def test_work_that_raises_is_tried_again_after_the_lease(rows):
    with pytest.raises(ZeroDivisionError):
        jobs.run(rows, rows.get().pk, lambda job, progress: 1 / 0)
    assert not jobs.ready(rows).exists()
    with later(minutes=3):
        assert jobs.ready(rows).exists()


def test_a_job_runs_although_its_heartbeat_cannot_be_written(rows, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "not a folder"
    settings.MEDIA_ROOT.touch()

    def work(job, progress):
        progress(1, 2)
        assert job.per_cent_done is None
        jobs.release(jobs.held(job), state=State.DONE)

    jobs.run(rows, rows.get().pk, work)
    assert rows.get().state == State.DONE


@pytest.mark.parametrize(("minutes", "taken_over"), [(29, False), (31, True)])
def test_a_job_that_hangs_loses_its_heartbeat(rows, monkeypatch, minutes, taken_over):
    monkeypatch.setattr(jobs, "_HEARTBEAT_SECONDS", 0.01)
    with jobs.heartbeat(jobs.claim(rows).get()), later(minutes=minutes):
        time.sleep(0.5)
        assert jobs.ready(rows).exists() is taken_over
