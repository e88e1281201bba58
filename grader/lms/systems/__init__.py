"""One module for each system's bulk download."""

from grader.lms.download import Reader
from grader.lms.people import System
from grader.lms.systems import blackboard, brightspace, canvas, gradescope, moodle

READERS: dict[System, Reader] = {
    System.GRADESCOPE: gradescope.read,
    System.MOODLE: moodle.read,
    System.BLACKBOARD: blackboard.read,
    System.BRIGHTSPACE: brightspace.read,
    System.CANVAS: canvas.read,  # Last, since its names are the likeliest to come about by chance.
}
