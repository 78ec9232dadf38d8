//! Program points: their labels, the jumps to them, and the names that users know them by.

use rustc_hash::FxHashMap;

use crate::syntax::tree::Ident;
use crate::syntax::{Diagnostic, FunctionId, Point, PointId, ScopeId, Span};

#[derive(Default)]
pub struct Points<'t> {
    places: Vec<Place<'t>>,
    /// Each function has its own labels, and so has the top level.
    labels: FxHashMap<(Option<FunctionId>, &'t str), PointId>,
    jumps: Vec<(Option<FunctionId>, &'t mut Ident)>,
}

/// A point that has no name yet.
struct Place<'t> {
    label: Option<&'t Ident>,
    span: Span,
    function: Option<FunctionId>,
    scope: Option<ScopeId>,
}

impl<'t> Points<'t> {
    pub fn add(
        &mut self,
        label: Option<&'t mut Ident>,
        span: Span,
        function: Option<FunctionId>,
        scope: Option<ScopeId>,
    ) -> Result<PointId, Diagnostic> {
        let point = PointId(self.places.len() as u32);
        let label = label.map(|label| self.define(label, function, point)).transpose()?;
        self.places.push(Place { label, span, function, scope });
        Ok(point)
    }

    fn define(
        &mut self,
        label: &'t mut Ident,
        function: Option<FunctionId>,
        point: PointId,
    ) -> Result<&'t Ident, Diagnostic> {
        label.id = point.0;
        let label: &'t Ident = label;
        if &*label.name == "exit" {
            let error = Diagnostic::error(label.span, "the label `exit` is reserved");
            return Err(error.help("`exit` is the end of the program; choose another name"));
        }
        let Some(twin) = self.labels.insert((function, &label.name), point) else {
            return Ok(label);
        };
        let first = self.places[twin.index()].label.map_or(label.span, |first| first.span);
        let message = format!("the label `{}` is used twice", label.name);
        Err(Diagnostic::error(label.span, message).also(first, "first used here"))
    }

    pub fn set_scope(&mut self, point: PointId, scope: Option<ScopeId>) {
        self.places[point.index()].scope = scope;
    }

    pub fn jump(&mut self, function: Option<FunctionId>, target: &'t mut Ident) {
        self.jumps.push((function, target));
    }

    /// Resolves the jumps, and names every point.
    pub fn finish<'f>(
        mut self,
        function_name: impl Fn(FunctionId) -> &'f str,
    ) -> Result<Vec<Point>, Diagnostic> {
        for (function, target) in std::mem::take(&mut self.jumps) {
            let point = self.labels.get(&(function, &*target.name)).copied();
            target.id = point.ok_or_else(|| self.no_such_label(function, target))?.0;
        }
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        self.labels.keys().for_each(|&(_, label)| *uses.entry(label).or_default() += 1);
        // Statements that were translated from one statement of C share its position.
        let mut sharing: FxHashMap<(u32, u32), usize> = FxHashMap::default();
        let mut points = Vec::with_capacity(self.places.len() + 1);
        for (number, &Place { label, span, function, scope }) in (1..).zip(&self.places) {
            let name = match (label, function) {
                (Some(label), Some(function)) if uses[&*label.name] > 1 => {
                    format!("{}.{}", function_name(function), label.name).into()
                }
                (Some(label), _) => label.name.clone(),
                (None, _) if uses.is_empty() => number.to_string().into(),
                (None, _) if span.line == 0 => format!("@{number}").into(),
                (None, _) => {
                    let Span { line, column, .. } = span;
                    match *sharing.entry((line, column)).and_modify(|n| *n += 1).or_insert(1) {
                        1 => format!("@{line}.{column}").into(),
                        nth => format!("@{line}.{column}.{nth}").into(),
                    }
                }
            };
            points.push(Point { name, span, function, scope });
        }
        Ok(points)
    }

    fn no_such_label(&self, function: Option<FunctionId>, target: &Ident) -> Diagnostic {
        let error = Diagnostic::error(target.span, format!("there is no label `{}`", target.name));
        let labels = || self.places.iter().filter_map(|place| Some((place.function, place.label?)));
        match labels().find(|(_, label)| label.name == target.name) {
            Some((_, label)) => error
                .also(label.span, "out of reach")
                .help("a `goto` cannot enter or leave a function"),
            None => {
                let reachable = labels().filter(|&(owner, _)| owner == function);
                error.suggest(&target.name, reachable.map(|(_, label)| &*label.name))
            }
        }
    }
}
