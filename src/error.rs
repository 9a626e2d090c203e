//! Faults in what the caller supplied. Mathematical outcomes are statuses, never errors.

use std::fmt;

use adaro_solver::ModelError;
use adaro_solver::io::clipped;

/// A model, plan or setting that cannot be used. Each message names the cause and the place.
///
/// ```
/// use adaro::{Builder, ErrorKind};
///
/// let mut model = Builder::new();
/// model.first_stage("stock", 0.0..);
/// model.recourse("stock", 0.0..);
/// let error = model.build().unwrap_err();
/// assert_eq!((error.kind(), error.name().as_deref()), (ErrorKind::Input, Some("stock")));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number or index in the model is unusable.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The model holds something that a two-stage linear problem cannot.
    #[error("{}", clipped(.0))]
    Unsupported(String),
    /// The uncertainty set is empty or unbounded.
    #[error("{}", clipped(.0))]
    UncertaintySet(String),
    /// The chosen method cannot take this model; the message says which one can.
    #[error("{}", clipped(.0))]
    Method(String),
    /// A setting, plan, scenario or dimension is out of range.
    #[error("{}", clipped(.0))]
    Input(String),
}

/// The variant of an [`Error`], without its contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// See [`Error::Model`].
    Model,
    /// See [`Error::Unsupported`].
    Unsupported,
    /// See [`Error::UncertaintySet`].
    UncertaintySet,
    /// See [`Error::Method`].
    Method,
    /// See [`Error::Input`].
    Input,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Model(_) => ErrorKind::Model,
            Self::Unsupported(_) => ErrorKind::Unsupported,
            Self::UncertaintySet(_) => ErrorKind::UncertaintySet,
            Self::Method(_) => ErrorKind::Method,
            Self::Input(_) => ErrorKind::Input,
        }
    }

    /// The row, column, set or matrix at fault, whole and unescaped; the first, if there are several.
    pub fn name(&self) -> Option<String> {
        match self {
            Self::Model(error) => error.name().map(str::to_owned),
            Self::Unsupported(text) | Self::UncertaintySet(text) | Self::Method(text) | Self::Input(text) => {
                Subject::first_name_in(text)
            }
        }
    }
}

#[cfg(feature = "files")]
impl From<Error> for adaro_solver::io::Error {
    fn from(error: Error) -> Self {
        use adaro_solver::io::ErrorKind as FileErrorKind;
        let kind =
            if error.kind() == ErrorKind::Unsupported { FileErrorKind::Unsupported } else { FileErrorKind::Model };
        Self::new(&error).of_kind(kind).about(error.name().as_deref())
    }
}

/// What a message is about. It displays as ``row `name` `` or the like, which is how [`Error::name`] finds it again.
///
/// Callers match on variants that hold one string, so that string has to carry the name. A backtick inside a name is
/// doubled, which lets every name be recovered.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Row(&'a str),
    Column(&'a str),
    Set(&'a str),
    Hull(&'a str),
    Matrix(&'a str),
}

impl<'a> Subject<'a> {
    fn noun_and_name(self) -> (&'static str, &'a str) {
        match self {
            Self::Row(name) => ("row ", name),
            Self::Column(name) => ("column ", name),
            Self::Set(name) => ("set ", name),
            Self::Hull(name) => ("hull ", name),
            Self::Matrix(name) => ("matrix ", name),
        }
    }

    fn first_name_in(message: &str) -> Option<String> {
        let nouns =
            [Self::Row, Self::Column, Self::Set, Self::Hull, Self::Matrix].map(|subject| subject("").noun_and_name().0);
        let mut quotes = message.match_indices('`').map(|(offset, _)| offset);
        let opening = quotes.find(|&offset| nouns.iter().any(|noun| message[..offset].ends_with(noun)))?;
        let mut rest = message[opening + 1..].chars().peekable();
        let unquoted = || rest.next().filter(|&character| character != '`' || rest.next_if_eq(&'`').is_some());
        Some(std::iter::from_fn(unquoted).collect())
    }
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, name) = self.noun_and_name();
        write!(f, "{noun}`{}`", name.replace('`', "``"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_is_recovered_whole_and_shown_short() {
        for name in ["x", "`", "`a``b` row `c`", "a\u{1b}", &"x".repeat(10_000), &"x ".repeat(10_000)] {
            let error = Error::Method(format!("`dbc` cannot take {} in {}", Subject::Column(name), Subject::Row("r")));
            assert_eq!(error.name().as_deref(), Some(name));
            assert!(error.to_string().len() < 400 && !error.to_string().contains('\u{1b}'));
        }
        assert_eq!(Error::Input("only the method `ccg` takes a big-M".into()).name(), None);
    }
}
