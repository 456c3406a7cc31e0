//! Where each token came from: its file, and the macro uses and includes that brought it in.
//!
//! Outside the parser a span is always in the program's own file. What a macro or an included file
//! brings is therefore placed at the use or `%include` in that file which led to it: its *site*.

use std::sync::Arc;

use tapesmith_passes::span::Span;

use crate::syntax::diagnostic::Excerpt;
use crate::syntax::{Diagnostic, Source};

/// Of a longer chain of uses, a message shows this many at the inner end, and the outermost.
const USES_SHOWN: usize = 4;

/// A span in the file of its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub span: Span,
    pub origin: OriginId,
}

/// One inclusion of a file, or one expansion of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OriginId(u32);

impl OriginId {
    /// The program's own file, outside any macro.
    pub const MAIN: Self = Self(0);
}

struct Origin {
    /// `None` for the program's own file.
    file: Option<Arc<Source>>,
    /// The use or `%include`.
    cause: Place,
    is_macro: bool,
    site: Span,
}

pub struct Origins<'a> {
    main: &'a Source,
    /// By id, after [`OriginId::MAIN`], which has no entry.
    others: Vec<Origin>,
}

impl<'a> Origins<'a> {
    pub fn new(main: &'a Source) -> Self {
        Self { main, others: Vec::new() }
    }

    pub fn main(&self) -> &'a Source {
        self.main
    }

    pub fn add_file(&mut self, file: Arc<Source>, include: Place) -> OriginId {
        self.add(Some(file), include, false)
    }

    pub fn add_expansion(&mut self, definition: OriginId, used: Place) -> OriginId {
        self.add(self.file(definition), used, true)
    }

    fn add(&mut self, file: Option<Arc<Source>>, cause: Place, is_macro: bool) -> OriginId {
        self.others.push(Origin { file, cause, is_macro, site: self.site(cause) });
        OriginId(self.others.len() as u32)
    }

    fn get(&self, id: OriginId) -> Option<&Origin> {
        self.others.get((id.0 as usize).checked_sub(1)?)
    }

    fn file(&self, id: OriginId) -> Option<Arc<Source>> {
        self.get(id)?.file.clone()
    }

    fn source(&self, id: OriginId) -> &Source {
        self.get(id).and_then(|origin| origin.file.as_deref()).unwrap_or(self.main)
    }

    /// Whether `text` is what is written at the place.
    pub fn reads(&self, place: Place, text: &str) -> bool {
        self.source(place.origin).text()[place.span.range()] == *text
    }

    pub fn site(&self, place: Place) -> Span {
        self.get(place.origin).map_or(place.span, |origin| origin.site)
    }

    /// From the start of `first` to the end of `last` if they are on one line, else `first`.
    pub fn join(&self, first: Place, last: Place) -> Place {
        let line = |place: Place| self.source(place.origin).line_of(place.span);
        let follows = first.origin == last.origin && first.span.end <= last.span.start;
        match follows && line(first) == line(last) {
            true => Place { span: Span { end: last.span.end, ..first.span }, ..first },
            false => first,
        }
    }

    /// The place with its remark, and the site too if that is another.
    pub fn excerpts(&self, place: Place, remark: &'static str) -> Vec<Excerpt> {
        let mut excerpts = vec![self.excerpt(place, remark)];
        if self.get(place.origin).is_some_and(|origin| origin.is_macro) {
            excerpts.push(Excerpt {
                file: None,
                span: self.site(place),
                remark: "first used here",
            });
        }
        excerpts
    }

    pub fn excerpt(&self, place: Place, remark: &'static str) -> Excerpt {
        Excerpt { file: self.file(place.origin), span: place.span, remark }
    }

    /// Moves a diagnostic about the file of `id` to its site, and shows the way from there.
    pub fn trace(&self, id: OriginId, mut diagnostic: Diagnostic) -> Diagnostic {
        let Some(innermost) = self.get(id) else { return diagnostic };
        let remark = if innermost.is_macro { "in this macro's body" } else { "in this file" };
        let mut excerpts = vec![self.excerpt(Place { span: diagnostic.span, origin: id }, remark)];
        let chain = std::iter::successors(Some(innermost), |origin| self.get(origin.cause.origin));
        for origin in chain.filter(|origin| origin.cause.origin != OriginId::MAIN).take(USES_SHOWN)
        {
            let remark = if origin.is_macro { "used here" } else { "included here" };
            excerpts.push(self.excerpt(origin.cause, remark));
        }
        // A macro that uses itself would show one line many times.
        excerpts.dedup_by_key(|excerpt| (excerpt.file.as_ref().map(Arc::as_ptr), excerpt.span));
        excerpts.append(&mut diagnostic.excerpts);
        Diagnostic { span: innermost.site, excerpts, ..diagnostic }
    }
}
