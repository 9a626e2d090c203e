//! One line of an MPS file: a section heading, or fields in the free or the fixed layout.

use smallvec::SmallVec;

use crate::io::message::Error;

/// No line has more than five fields; a sixth shows that it has too many, or opens a comment.
const MAX_FIELDS: usize = 6;

/// The characters that each field of the fixed layout takes, counted from 0. A number may run on to the next field.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 39), (39, 47), (49, usize::MAX)];

pub(super) type Fields<'a> = SmallVec<[&'a str; MAX_FIELDS]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// White space parts the fields.
    Free,
    /// Position parts the fields, so names may hold spaces.
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    Sos,
    /// One triangle of Q, for the objective `x'Qx / 2`.
    ObjectiveTriangle,
    /// All of Q, for the objective `x'Qx / 2`.
    ObjectiveMatrix,
    /// All of Q, for the term `x'Qx` of a row.
    RowMatrix,
    /// One triangle of Q, for the term `x'Qx / 2` of a row or the objective.
    RowTriangle,
    Unsupported(&'static str),
    End,
}

const HEADINGS: [(&str, Section); 20] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::RightHandSides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("SOS", Section::Sos),
    ("QUADOBJ", Section::ObjectiveTriangle),
    ("QMATRIX", Section::ObjectiveMatrix),
    ("QCMATRIX", Section::RowMatrix),
    ("QSECTION", Section::RowTriangle),
    ("CSECTION", Section::Unsupported("cones")),
    ("INDICATORS", Section::Unsupported("indicator constraints")),
    ("GENCONS", Section::Unsupported("general constraints")),
    ("USERCUTS", Section::Unsupported("user cuts")),
    ("ENDATA", Section::End),
];

/// The section that `line` opens, and the rest of the line. `words` are its fields in the free layout.
///
/// A heading starts at the margin. Data may too, as `RHS row 4` does, so the number of words decides.
pub(super) fn heading<'a>(line: &'a str, words: &[&str]) -> Option<(Section, &'a str)> {
    let first = words.first()?;
    if line.starts_with([' ', '\t']) {
        return None;
    }
    let &(_, section) = HEADINGS.iter().find(|(heading, _)| first.eq_ignore_ascii_case(heading))?;
    let rest = line.trim_ascii()[first.len()..].trim_ascii();
    match section {
        Section::Name
        | Section::Sense
        | Section::ObjectiveName
        | Section::RowMatrix
        | Section::RowTriangle
        | Section::Unsupported(_) => Some((section, rest)),
        // Gurobi states how lazy the rows are.
        Section::Rows if matches!(rest, "1" | "2" | "3") => Some((section, "")),
        _ => words.get(1).is_none_or(|word| opens_comment(word) && words.len() != 3).then_some((section, "")),
    }
}

pub(super) fn opens_comment(field: &str) -> bool {
    field.starts_with(['$', '*'])
}

/// A line of the fixed layout without the number that punched cards had in columns 73 to 80.
pub(super) fn without_sequence_number(line: &str) -> &str {
    const START: usize = 72;
    match line.char_indices().nth(START) {
        Some((offset, _)) if line[..offset].ends_with(' ') && line[offset..].trim_ascii_end().len() <= 8 => {
            &line[..offset]
        }
        _ => line,
    }
}

pub(super) fn free_fields(line: &str) -> Fields<'_> {
    line.split_ascii_whitespace().take(MAX_FIELDS).collect()
}

/// The fields that are not blank.
pub(super) fn fixed_fields(line: &str) -> Result<Fields<'_>, Error> {
    let offset = |position: usize| line.char_indices().nth(position).map_or(line.len(), |(offset, _)| offset);
    let mut fields = Fields::new();
    let mut previous_end = 0;
    for (start, end) in FIXED_FIELDS.map(|(start, end)| (offset(start), offset(end))) {
        if !line[previous_end..start].trim_ascii().is_empty() {
            return Err(Error::new("the line does not keep to the fixed columns that names with spaces need"));
        }
        fields.extend(Some(line[start..end].trim_ascii()).filter(|field| !field.is_empty()));
        previous_end = end;
    }
    Ok(fields)
}

/// Chooses among the named alternatives that `RHS`, `RANGES` and `BOUNDS` can each hold.
#[derive(Default)]
pub(super) struct FirstSet<'a>(Option<&'a str>);

impl<'a> FirstSet<'a> {
    pub(super) const IGNORED: &'static str = "only the first set of a section is used, so this one is ignored";

    /// Whether a line of the set `name` counts. A line with no name always does.
    pub(super) fn admits(&mut self, name: &'a str) -> bool {
        name.is_empty() || *self.0.get_or_insert(name) == name
    }
}
