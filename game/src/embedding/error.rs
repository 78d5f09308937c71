/// Why a variable could not be set, or a game saved or loaded. The playthrough is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The story uses no global variable of this name.
    #[error("the story has no variable called `{0}`")]
    NoSuchVariable(String),
    /// With the new value, the story would not be asking its current question: a menu would have
    /// nothing to pick, for example. Set the variable after the answer instead.
    #[error("with that value, the story would not ask its current question")]
    QuestionWouldVanish,
    /// A value or a save passes a limit, which the text names.
    #[error("{0}")]
    TooLarge(String),
    /// The story has not come to its first question.
    #[error("there is nothing to save before the story's first question")]
    NothingToSave,
    /// The text is damaged or from a newer version, as the reason says.
    #[error("the save cannot be used: {0}")]
    UnusableSave(String),
    /// The story has changed so much that no turn of the save has a place in it.
    #[error("the saved game does not fit the story as it is now: {0}")]
    PlaceLost(String),
}
