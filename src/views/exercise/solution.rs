//! The worked solution.

use super::Sheets;
use super::working::{check_name, head_of, iterates, state, steps};
use crate::analysis::{Invariant, Outcome};
use crate::cfg::{Action, Cfg};
use crate::course::exercise::{Contrast, Kind, Lesson, PATIENCE, Refuted, Solved, first_values};
use crate::document::{Document, Table, Text, figures};
use crate::expr::Var;
use crate::lattice::solver::Operator::{Narrow, Widen};
use crate::syntax::PointId;
use crate::views::flow::Flow;
use crate::views::states::replay_flags;

const ALL_ROUNDS: usize = usize::MAX;

fn part(letter: char) -> Text {
    Text::strong(format!("({letter})")) + " "
}

impl Sheets<'_> {
    pub fn solution(&self) -> Document {
        let mut document = self.opening("Solution");
        match &self.exercise.lesson {
            Lesson::Iterates(solved) => {
                let key = "Each point joins what comes along the edges into it.";
                document.paragraph(part('a') + key).equations(Flow::of(self.program()).equations());
                document.paragraph(
                    part('b') + "The last round changes nothing, so it holds the invariants.",
                );
                document.append(iterates(solved, ALL_ROUNDS)).list(steps(solved, &[Widen, Narrow]));
            }
            Lesson::Divergence { plain, widened, head, growing } => {
                self.divergence(&mut document, plain, widened, *head, *growing);
            }
            Lesson::Contrast(contrast) => match self.exercise.kind {
                Kind::NarrowingHelps => self.narrowing(&mut document, contrast),
                Kind::ThresholdsHelp => self.thresholds(&mut document, contrast),
                Kind::Separates => self.separation(&mut document, contrast),
                _ => self.false_alarm(&mut document, contrast),
            },
            Lesson::Pointers { sensitive, insensitive } => {
                self.pointers(&mut document, &sensitive.outcome, &insensitive.outcome);
            }
            Lesson::Fault(refuted) => self.fault(&mut document, refuted),
        }
        if let Some(command) = self.grade_command() {
            document.paragraph("To mark an answer sheet:").code(command);
        }
        document
    }

    fn cfg(&self) -> &Cfg {
        &self.exercise.draft.cfg
    }

    fn name(&self, point: PointId) -> &str {
        &self.program().point(point).name
    }

    fn divergence(
        &self,
        document: &mut Document,
        plain: &Solved,
        widened: &Solved,
        head: PointId,
        var: Var,
    ) {
        let chain = first_values(plain, head, var);
        document.paragraph(part('a') + "With joins alone:").append(iterates(plain, 4));
        document.paragraph(
            part('b')
                + format!("At point {}, ", self.name(head))
                + Text::math(self.cfg().name(var))
                + " takes the values "
                + Text::math(chain.join(", "))
                + format!(
                    " and so on. Each round moves a bound further out, and in the abstract no test \
                     holds it back, so the chain is infinite. It is still rising after \
                     {PATIENCE} rounds."
                ),
        );
        document.paragraph(
            part('c')
                + "Widening gives up each bound that moves. The last round holds the invariants.",
        );
        document.append(iterates(widened, ALL_ROUNDS)).list(steps(widened, &[Widen, Narrow]));
    }

    fn at_check(&self, contrast: &Contrast, solved: &Solved) -> Text {
        Text::math(solved.outcome.at(self.cfg().check(contrast.check).point).to_string())
    }

    /// Why the weak analysis does not prove the check.
    fn doubt(&self, contrast: &Contrast) -> Text {
        Text::from("At the check it gives ")
            + self.at_check(contrast, &contrast.weak)
            + ". That allows "
            + state(self.cfg(), &contrast.spurious)
            + format!(", so it does not prove {}.", check_name(contrast))
    }

    fn proof(&self, contrast: &Contrast) -> Text {
        Text::from("At the check it gives ")
            + self.at_check(contrast, &contrast.strong)
            + format!(", which proves {}.", check_name(contrast))
    }

    fn narrowing(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        document.paragraph(
            part('a') + "Widening ends in the first column below. " + self.doubt(contrast),
        );
        document.list(steps(weak, &[Widen]));
        document
            .paragraph(part('b') + "Narrowing ends in the second column. " + self.proof(contrast));
        document.table(self.invariants(&[weak, strong]));
        document.paragraph(
            part('c')
                + format!(
                    "The tests cut the widened value down on its way round the loop, so what comes \
                     back to point {} is bounded. Narrowing takes that bound for the infinite one.",
                    head_of(strong)
                ),
        );
        document.list(steps(strong, &[Narrow]));
    }

    fn thresholds(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        document.paragraph(
            part('a')
                + "The standard widening ends in the first column below. "
                + self.doubt(contrast),
        );
        document.list(steps(weak, &[Widen, Narrow]));
        document.paragraph(
            part('b')
                + "Widening with thresholds ends in the second column. "
                + self.proof(contrast),
        );
        document.list(steps(strong, &[Widen, Narrow])).table(self.invariants(&[weak, strong]));
        document.paragraph(
            part('c')
                + "Narrowing can only take a bound that comes back round the loop. Once \
                widening has \
                   let in too much, some path through the body carries the excess back to \
                   the head, \
                   so it stays. A threshold stops the bound before that happens.",
        );
    }

    fn separation(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        document
            .paragraph(Text::strong("(a, b)") + " The invariants:")
            .table(self.invariants(&[weak, strong]));
        let domain = |solved: &Solved| format!("the {} domain. ", solved.setup.title);
        document
            .paragraph(part('c') + "The proof comes from " + domain(strong) + self.proof(contrast));
        document
            .paragraph(Text::from("The alarm comes from ") + domain(weak) + self.doubt(contrast));
    }

    fn false_alarm(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        document.paragraph(
            part('a') + "The analysis ends in the first column below. " + self.doubt(contrast),
        );
        document.table(self.invariants(&[weak, strong]));
        document.paragraph(
            part('b')
                + "No run fails it: the alarm is false. The second column also holds of every run, \
                   as one checks statement by statement. "
                + self.proof(contrast),
        );
        let remedy = match strong.setup.options.partition {
            ..=1 => {
                format!("The {} domain ({})", strong.setup.title, strong.setup.analysis.summary())
            }
            _ => "Keeping two disjuncts at each point, in place of their join,".to_owned(),
        };
        document.paragraph(part('c') + remedy + " finds the second column.");
    }

    fn pointers(&self, document: &mut Document, sensitive: &Outcome, insensitive: &Outcome) {
        let mut table = Table::new(["point", "points to (what is not listed is null)"]);
        for point in self.program().point_ids() {
            let edges = sensitive.at(point).points_to();
            table.row([
                self.name(point).into(),
                edges_text(edges.into_iter().filter(|(_, to)| *to != ["null"])),
            ]);
        }
        document.paragraph(part('a') + "The sets just before each statement:").table(table);
        document.list(self.stores(sensitive));

        let exit = sensitive.at(self.program().exit());
        let aliases = format!(
            "May alias: {}. Must alias: {}.",
            self.aliases(&exit, false),
            self.aliases(&exit, true)
        );
        document.paragraph(part('b') + aliases).figure(figures::points_to(&exit.points_to()));

        let (known, all) = (exit.points_to(), insensitive.at(self.program().exit()).points_to());
        let added = all.iter().filter_map(|(from, targets)| {
            let is_known =
                |to: &String| known.iter().any(|(it, all)| it == from && all.contains(to));
            let new =
                Vec::from_iter(targets.iter().filter(|to| *to != "null" && !is_known(to)).cloned());
            (!new.is_empty()).then(|| (from.clone(), new))
        });
        let why = "With one graph for all points, no assignment removes an edge. Apart \
        from null, it adds ";
        document.paragraph(part('c') + why + edges_text(added) + " to the graph at the exit.");
    }

    /// For each store through a pointer, whether it is strong, and why.
    fn stores(&self, outcome: &Outcome) -> Vec<Text> {
        let cfg = self.cfg();
        let actions =
            cfg.nodes.iter().flat_map(|it| it.actions.iter().map(|action| (it.statement, action)));
        let stores = actions.filter_map(|(point, action)| {
            let Action::Store(place, _) = action else { return None };
            let (before, pointer) = (outcome.at(point), cfg.name(place.base()));
            let (_, mut targets) = before.points_to().into_iter().find(|(it, _)| *it == pointer)?;
            targets.retain(|target| target != "null");
            let verdict = match &targets[..] {
                [only] if before.objects().contains(&(only.clone(), true)) => {
                    format!("weak, since {only} may stand for several objects.")
                }
                [only] => {
                    format!("strong, since {pointer} points only to {only}, which is one object.")
                }
                _ => format!("weak, since {pointer} may point to {}.", targets.join(" or ")),
            };
            Some((point, Text::from(format!("The store at {} is {verdict}", self.name(point)))))
        });
        std::collections::BTreeMap::from_iter(stores).into_values().collect()
    }

    fn aliases(&self, invariant: &Invariant, must: bool) -> String {
        let pairs = invariant.aliases().into_iter().filter(|alias| alias.must || !must);
        let pairs = pairs
            .map(|it| format!("({}, {})", self.cfg().name(it.left), self.cfg().name(it.right)));
        pairs.reduce(|all, pair| all + ", " + &pair).unwrap_or_else(|| "no pair".into())
    }

    fn fault(&self, document: &mut Document, refuted: &Refuted) {
        let Refuted { rule, faulty, sound, point, run, .. } = refuted;
        let inputs: Vec<String> = run.input.iter().map(ToString::to_string).collect();
        document.paragraph(
            part('a')
                + format!("With the input{} ", if inputs.len() == 1 { "" } else { "s" })
                + Text::math(inputs.join(", "))
                + format!(" the run comes to point {} with ", self.name(*point))
                + state(self.cfg(), &refuted.state)
                + ". The analyser claims "
                + Text::math(faulty.outcome.at(*point).to_string())
                + " there, which leaves that state out.",
        );
        let flags = replay_flags(self.cfg(), run);
        document.code(format!("soundcheck run {} {flags} --trace", self.program_file()));
        document.paragraph(part('b') + format!("{} The right rule: {}.", rule.why, rule.right));
        document.paragraph(part('c') + "The invariants:").table(self.invariants(&[faulty, sound]));
    }
}

fn edges_text(edges: impl Iterator<Item = (String, Vec<String>)>) -> Text {
    let each = edges.map(|(from, to)| Text::math(format!("{from} → {{{}}}", to.join(", "))));
    let text = Text::join(each, ", ");
    if text.is_empty() { "nothing".into() } else { text }
}
