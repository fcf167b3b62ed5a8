import openpyxl
import pytest

from fishlab.course.folders import CourseError
from fishlab.course.roster import find, read_roster

PLAIN = "id,name\n007,Zoë Müller\n0042,Ann O'Neil\n"


def roster(tmp_path, content):
    path = tmp_path / "roster.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_roster(path, lambda note: None)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        "sep=;\n" + PLAIN.replace(",", " ; "),
        "Fisheries 301, autumn\n\n" + PLAIN.replace("\n", ",,\n\n").replace("id", "Student ID"),
        "First name,Surname,ID number\nZoë,Müller,007\nAnn,O'Neil,0042",
        'Student,ID\n    Points Possible,\n"Müller, Zoë",007\n'
        '"O\'Neil, Ann",0042\n"Student, Test",9',
    ],
    ids=["plain", "bom", "utf-16", "windows", "sep", "title", "moodle", "canvas"],
)
def test_a_roster_is_the_same_however_it_was_saved(tmp_path, content):
    students = roster(tmp_path, content)
    assert [student.name for student in students] == ["007", "0042"]
    assert [find(students, [clue]).name for clue in ("mullerzoe", "Ann ONeil")] == ["007", "0042"]


def test_a_workbook_and_a_single_column_with_commas_are_read(tmp_path):
    book = openpyxl.Workbook()
    for row in ["ID", "Name"], [20260001, "Ada"], ["007", "Bob"]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assert [s.name for s in read_roster(tmp_path / "class.xlsx", print)] == ["20260001", "007"]
    assert [s.name for s in roster(tmp_path, "name\nLee, Ann\nNA\n")] == ["Lee, Ann", "NA"]


def test_a_name_that_fits_two_students_fits_nobody(tmp_path):
    students = roster(tmp_path, "id,name\n1,Ann Lee\n2,Lee Ann")
    assert find(students, ["leeann"]) is None and find(students, ["leeann", "2"]).name == "2"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Ada\nBob", "no heading"),
        ("", "no heading"),
        ("name\n", "no students"),
        ("name\nAda\nBob\nADA ", "Lines 2 and 4"),
        ("id,name\n1,Ada\n,Bob", "Line 3 .* nothing under 'id'"),
        ("name,email\nLee, Ann,ann@example.org", "Line 2 .* more cells"),
        ('id,name\n1,"Ada\n2,Bob\n', "never closed"),
    ],
)
def test_a_doubtful_roster_is_refused_with_its_line(tmp_path, content, said):
    with pytest.raises(CourseError, match=said):
        roster(tmp_path, content)


def test_a_ruled_line_is_no_student(tmp_path):
    assert [s.name for s in roster(tmp_path, "```\nname\n----\nAda\n```\n")] == ["Ada"]


def test_a_damaged_file_gets_advice_that_a_command_can_follow(tmp_path):
    (tmp_path / "class.csv").write_bytes("name\nZoë Müller\nJosé ".encode() + b"\x81\n")
    with pytest.raises(CourseError, match="utf-8. Save it as 'CSV UTF-8'"):
        read_roster(tmp_path / "class.csv", print)
