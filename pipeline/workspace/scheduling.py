"""The text that makes cron, systemd or the Windows Task Scheduler start a run every day."""

import datetime
import shlex
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePosixPath, PureWindowsPath

from pipeline.core.problems import Refusal
from pipeline.workspace.log import LOG


def _cron(command: Sequence[str], workspace: str, at: datetime.time) -> str:
    line = shlex.join([*command, "--log", str(PurePosixPath(workspace, LOG))])
    # cron reads a bare % as a line end, even within quotes.
    return f"{at.minute} {at.hour} * * * " + line.replace("%", r"\%")


def _systemd(command: Sequence[str], workspace: str, at: datetime.time) -> str:
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%"})
    program, *arguments = (f'"{word.translate(escapes)}"' for word in command)
    # Variables are expanded in the arguments only.
    start = " ".join([program, *(word.replace("$", "$$") for word in arguments)])
    return f"""\
# Save as ~/.config/systemd/user/rcfit.service
[Unit]
Description=Fit and report the lab's tests

[Service]
Type=oneshot
ExecStart={start}

# Save as ~/.config/systemd/user/rcfit.timer
[Unit]
Description=Run rcfit every day

[Timer]
OnCalendar=*-*-* {at:%H:%M}:00
Persistent=true

[Install]
WantedBy=timers.target

# Then run: systemctl --user enable --now rcfit.timer && loginctl enable-linger"""


def _windows(command: Sequence[str], workspace: str, at: datetime.time) -> str:
    """For PowerShell. schtasks cuts a command at 261 characters, and cmd expands % in quotes.

    A task needs a stored password to run with nobody logged on and still reach a share: without
    one it is either interactive or has no network (Microsoft, "TASK_LOGON_TYPE enumeration").
    StartWhenAvailable makes up for a start that was missed while the machine was off.
    """

    def quoted(text: str) -> str:
        """PowerShell takes curly quotes for straight ones, and each is escaped by doubling."""
        return "'" + "".join(c * 2 if c in "'‘’‚‛" else c for c in text) + "'"

    arguments = [*command[1:], "--log", str(PureWindowsPath(workspace, LOG))]
    return (
        "$account = Get-Credential -Message 'The account that runs rcfit'; "
        "Register-ScheduledTask -TaskName rcfit "
        "-User $account.UserName -Password $account.GetNetworkCredential().Password "
        "-Settings (New-ScheduledTaskSettingsSet -StartWhenAvailable "
        "-AllowStartIfOnBatteries -DontStopIfGoingOnBatteries) "
        f"-Trigger (New-ScheduledTaskTrigger -Daily -At {at:%H:%M}) "
        f"-Action (New-ScheduledTaskAction -Execute {quoted(command[0])} "
        f"-Argument {quoted(subprocess.list2cmdline(arguments))})"
    )


SCHEDULERS: Mapping[str, Callable[[Sequence[str], str, datetime.time], str]] = {
    "cron": _cron,
    "systemd": _systemd,
    "windows": _windows,
}


def schedule(scheduler: str, python: str, workspace: str, at: str) -> str:
    """The text that has `scheduler` run the workspace at HH:MM, with the interpreter `python`."""
    try:
        time = datetime.datetime.strptime(at, "%H:%M").time()
    except ValueError:
        raise Refusal(f'"{at}" is not a time of day.', "Write it like 02:30.") from None
    if any(c in python + workspace for c in "\r\n"):
        raise Refusal("No scheduler takes a path with a line break.", "Rename the folder.")
    # -P keeps a folder called "pipeline" in the working directory from standing in for ours.
    return SCHEDULERS[scheduler](
        [python, "-P", "-m", "pipeline", "run", workspace], workspace, time
    )
