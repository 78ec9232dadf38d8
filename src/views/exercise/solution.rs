//! The worked solution.

use super::sheets::Sheets;
use super::working::{check_name, head_of, iterates, state, steps};
use crate::analysis::dataflow::Paths;
use crate::analysis::{Invariant, Outcome};
use crate::cfg::Cfg;
use crate::course::exercise::{
    Contrast, Kind, Lesson, PATIENCE, Refuted, Solved, first_values, merging_statements,
};
use crate::course::grade::{Store, Topic, stores};
use crate::document::{Document, Table, Text, figures};
use crate::expr::{Expr, Var};
use crate::lattice::solver::Operator::{Narrow, Widen};
use crate::syntax::PointId;
use crate::views::flow::Flow;
use crate::views::states::replay_flags;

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
                    Text::strong("(b, c)")
                        + " The last round changes nothing, so it holds the invariants.",
                );
                document.append(iterates(solved)).list(steps(solved, &[Widen, Narrow]));
            }
            Lesson::Divergence { plain, widened, head, growing } => {
                self.divergence(&mut document, plain, widened, *head, *growing);
            }
            Lesson::Contrast(contrast) => match self.exercise.kind {
                Kind::NarrowingHelps => self.narrowing(&mut document, contrast),
                Kind::ThresholdsHelp => self.thresholds(&mut document, contrast),
                Kind::Separates => self.separation(&mut document, contrast),
                Kind::Relational => self.relational(&mut document, contrast),
                _ => self.false_alarm(&mut document, contrast),
            },
            Lesson::Pointers { sensitive, insensitive } => {
                self.pointers(&mut document, &sensitive.outcome, &insensitive.outcome);
            }
            Lesson::Dataflow(solved) => self.dataflow(&mut document, solved),
            Lesson::Unification { inclusion, unification } => {
                self.unification(&mut document, inclusion, unification)
            }
            Lesson::Fault(refuted) => self.fault(&mut document, refuted),
        }
        document.paragraph("To mark an answer sheet:").code(self.grade_command());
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
        document.paragraph(part('a') + "With joins alone:").append(iterates(plain));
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
        document.append(iterates(widened)).list(steps(widened, &[Widen, Narrow]));
    }

    fn at_check(&self, contrast: &Contrast, solved: &Solved) -> Text {
        Text::math(solved.outcome.at(contrast.point).to_string())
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

    fn relational(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        document.paragraph(part('a') + self.doubt(contrast)).table(self.invariants(&[weak]));
        document
            .paragraph(part('b') + "The last round changes nothing, so it holds the invariants.");
        document.append(iterates(strong)).list(steps(strong, &[Widen, Narrow]));
        let head =
            self.program().point_ids().find(|&point| strong.outcome.is_widening_point(point));
        let known = head.map_or(Expr::TRUE, |head| strong.outcome.at(head).condition());
        let relations = known.conjuncts().iter().filter(|fact| fact.vars().len() > 1);
        let relations =
            relations.map(|fact| Text::code(fact.to_condition(&|var| self.cfg().name(var))));
        document.paragraph(
            part('c')
                + self.proof(contrast)
                + " An interval bounds one variable, so it cannot carry "
                + Text::join(relations, " and ")
                + " round the loop.",
        );
    }

    fn dataflow(&self, document: &mut Document, solved: &Solved) {
        let analysis = &solved.setup.analysis;
        let (from, to, next) = if analysis.is_backward() {
            ("exit", "entry", "entry sets of the next")
        } else {
            ("entry", "exit", "exit sets of the previous")
        };
        let (meet, solution) = match analysis.dataflow().map(|it| it.paths) {
            Some(Paths::All) => ("intersection", "greatest"),
            _ => ("union", "least"),
        };
        document.paragraph(Text::strong("(a, b)") + format!(
            " The {to} set of a statement is its {from} set without kill and with gen. Its {from} set is \
             the {meet} of the {next} statements. This is the {solution} solution of those equations."
        ));
        let topics = [Topic::Kill, Topic::Gen, Topic::Invariant, Topic::After];
        let mut table =
            Table::new(["point".into()].into_iter().chain(topics.map(Topic::column_title)));
        let key = solved.as_key(&self.exercise.draft);
        for point in self.program().point_ids().filter(|&point| point != self.program().exit()) {
            let set = |topic| {
                Text::math(
                    key.as_ref().and_then(|key| key.answer(topic, point)).unwrap_or_default(),
                )
            };
            table.row([Text::from(self.name(point))].into_iter().chain(topics.map(set)));
        }
        document.table(table);
    }

    fn unification(&self, document: &mut Document, inclusion: &Solved, unification: &Solved) {
        let [sharp, vague] =
            [inclusion, unification].map(|it| it.outcome.at(self.program().exit()));
        let subsets = "Each assignment adds the targets of its right side to its left side, until nothing changes: ";
        document.paragraph(part('a') + subsets + graph_text(&sharp) + ".");
        let classes = "A pointer has one class of targets, so two targets of one pointer are merged, and then so is what they point to: ";
        document.paragraph(part('b') + classes + graph_text(&vague) + ".");
        let culprits = Vec::from_iter(
            merging_statements(&self.exercise.draft).into_iter().map(|it| self.name(it)),
        );
        document.paragraph(
            part('c')
                + "Unification adds "
                + added(&sharp, &vague)
                + format!(
                    ". Reading from the top, it merges classes that inclusion keeps apart at {}.",
                    culprits.join(" and at ")
                ),
        );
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

        let all = insensitive.at(self.program().exit());
        let why = "With one graph for all points, no assignment removes an edge. Apart \
        from null, it adds ";
        document.paragraph(part('c') + why + added(&exit, &all) + " to the graph at the exit.");
        document.paragraph(Text::from("The whole graph is ") + graph_text(&all) + ".");
    }

    /// For each store through a pointer, whether it is strong, and why.
    fn stores(&self, outcome: &Outcome) -> Vec<Text> {
        let sentence = |store: Store| {
            let (pointer, targets) = (&store.pointer, store.targets.join(" or "));
            let verdict = match store.targets.len() {
                1 if store.is_summary => {
                    format!("weak, since {targets} may stand for several objects")
                }
                1 => {
                    format!("strong, since {pointer} points only to {targets}, which is one object")
                }
                _ => format!("weak, since {pointer} may point to {targets}"),
            };
            format!("The store at {} is {verdict}.", self.name(store.point)).into()
        };
        stores(outcome).into_iter().map(sentence).collect()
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
        document.code(format!(
            "soundcheck run {} {flags} --trace{}",
            self.program_file(),
            self.dialect_flag()
        ));
        document.paragraph(part('b') + format!("{} The right rule: {}.", rule.why, rule.right));
        document.paragraph(part('c') + "The invariants:").table(self.invariants(&[faulty, sound]));
    }
}

fn edges_text(edges: impl Iterator<Item = (String, Vec<String>)>) -> Text {
    let each = edges.map(|(from, to)| Text::math(format!("{from} → {{{}}}", to.join(", "))));
    let text = Text::join(each, ", ");
    if text.is_empty() { "nothing".into() } else { text }
}

/// The edges of a graph, apart from null.
fn graph_text(graph: &Invariant) -> Text {
    edges_beyond(graph, &[])
}

/// The edges that only `larger` has, apart from null.
fn added(smaller: &Invariant, larger: &Invariant) -> Text {
    edges_beyond(larger, &smaller.points_to())
}

fn edges_beyond(graph: &Invariant, known: &[(String, Vec<String>)]) -> Text {
    edges_text(graph.points_to().into_iter().filter_map(|(from, mut targets)| {
        targets.retain(|to| {
            to != "null" && !known.iter().any(|(it, all)| *it == from && all.contains(to))
        });
        (!targets.is_empty()).then_some((from, targets))
    }))
}
