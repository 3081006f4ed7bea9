//! Checks a test against its bell file, and names the scopes, levels and regions that it lays out.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Context;
use crate::litmus::Tree;
use crate::program::{Builder, Declarations, InstructionClass, Names, ThreadId};
use crate::source::{Error, Result, Span};

/// For each tag, the groups of threads that it relates.
type Groups<'a> = BTreeMap<&'a str, Vec<Vec<ThreadId>>>;

impl Context<'_> {
    /// The annotations of an instruction: those written, or else the bell's default for its class.
    /// With a bell, they must fit one of the class's forms.
    pub fn annotations(
        &self,
        class: InstructionClass,
        written: &[&str],
        span: Span,
    ) -> Result<Vec<Arc<str>>> {
        let mut tags: Vec<Arc<str>> = written.iter().map(|&tag| tag.into()).collect();
        let Some(bell) = &self.settings.bell else { return Ok(tags) };
        if let ([], Some((_, default))) = (written, bell.defaults.iter().find(|it| it.0 == class)) {
            tags.extend(default.iter().map(|tag| tag.as_str().into()));
        }
        let forms: Vec<_> = bell.forms.iter().filter(|it| it.0 == class).map(|it| &it.1).collect();
        let fits = |form: &&Vec<Vec<String>>| {
            form.len() == tags.len()
                && form
                    .iter()
                    .zip(&tags)
                    .all(|(allowed, tag)| allowed.iter().any(|it| **it == **tag))
        };
        if forms.iter().any(fits) || forms.is_empty() && tags.is_empty() {
            return Ok(tags);
        }
        let message =
            format!("the bell file does not allow the annotations [{}] here", tags.join(","));
        let describe = |form: &&Vec<Vec<String>>| {
            let positions: Vec<_> = form.iter().map(|allowed| allowed.join("|")).collect();
            format!("[{}]", positions.join(", "))
        };
        let allowed: Vec<_> = forms.iter().map(describe).collect();
        let allowed = if allowed.is_empty() { "none".to_owned() } else { allowed.join(" or ") };
        Err(Error::at(span, message).note(format!("it allows {allowed}")))
    }
}

/// The sets and relations of the test's layout. Without a bell there are none.
pub(super) fn names(context: &Context, builder: &mut Builder) -> Result<Names> {
    let (layout, mut names) = (&context.test.layout, Names::default());
    let Some(bell) = &context.settings.bell else { return Ok(names) };
    for member in &layout.regions {
        check_declared(&member.region, &bell.regions, "regions", member.span)?;
    }
    for region in &bell.regions {
        let members = layout.regions.iter().filter(|member| member.region == *region);
        let symbols = members.map(|member| builder.symbol(&member.location)).collect();
        names.location_sets.push((Declarations::set_name(region), symbols));
    }
    let mut groups = Groups::new();
    if let Some(tree) = &layout.scopes {
        Scopes { bell, groups: &mut groups }.place_root(tree)?;
    }
    if let Some(tree) = &layout.levels {
        let mut next = Vec::new();
        place_level(tree, &bell.levels, &mut groups, &mut next)?;
        names.thread_relations.push(("next-level".to_owned(), next));
    }
    for (tag, groups) in groups {
        let pairs = groups.iter().flat_map(|group| product(group, group)).collect();
        names.thread_relations.push((tag.to_owned(), pairs));
    }
    Ok(names)
}

/// Fills in the scopes that a tree leaves out, from the bell's order.
struct Scopes<'a, 'b> {
    bell: &'a Declarations,
    groups: &'b mut Groups<'a>,
}

impl<'a> Scopes<'a, '_> {
    fn place_root(&mut self, tree: &'a Tree) -> Result<()> {
        let narrower_than_none = |scope: &&str| self.wider(scope).is_none();
        let scopes = self.bell.wider.iter().map(|(_, wider)| wider.as_str());
        let mut roots: Vec<_> = scopes.filter(narrower_than_none).collect();
        roots.dedup();
        let [root] = roots[..] else {
            let message = "the bell file must order its scopes, by `wider`, under one widest scope";
            return Err(Error::at(tree.span, message));
        };
        let is_root = tree.tag.is_empty() || tree.tag == root;
        let threads =
            if is_root { self.place_members(tree, root)? } else { self.place(tree, root)? };
        self.groups.entry(root).or_default().push(threads);
        Ok(())
    }

    /// Places a tree somewhere below `parent`, and returns its threads.
    fn place(&mut self, tree: &'a Tree, parent: &str) -> Result<Vec<ThreadId>> {
        check_declared(&tree.tag, &self.bell.scopes, "scopes", tree.span)?;
        let chain = self.chain(&tree.tag, parent).ok_or_else(|| {
            Error::at(tree.span, format!("scope `{}` is not narrower than `{parent}`", tree.tag))
        })?;
        let threads = self.place_members(tree, &tree.tag)?;
        for scope in chain {
            self.groups.entry(scope).or_default().push(threads.clone());
        }
        Ok(threads)
    }

    /// A thread that stands directly in `scope` is alone in each narrower one.
    fn place_members(&mut self, tree: &'a Tree, scope: &str) -> Result<Vec<ThreadId>> {
        let mut threads = tree.threads.clone();
        if tree.children.is_empty() {
            for (narrower, _) in &self.bell.wider {
                if self.chain(narrower, scope).is_some() {
                    let alone = threads.iter().map(|&thread| vec![thread]);
                    self.groups.entry(narrower).or_default().extend(alone);
                }
            }
        }
        for child in &tree.children {
            threads.extend(self.place(child, scope)?);
        }
        Ok(threads)
    }

    /// The scopes from `narrow` up to `wide`, without `wide`, if it is strictly wider.
    fn chain(&self, narrow: &'a str, wide: &str) -> Option<Vec<&'a str>> {
        let mut chain = vec![narrow];
        // The bound guards against a cyclic order.
        while chain.len() <= self.bell.wider.len() {
            match self.wider(chain[chain.len() - 1])? {
                next if next == wide => return Some(chain),
                next => chain.push(next),
            }
        }
        None
    }

    fn wider(&self, scope: &str) -> Option<&'a str> {
        let pair = self.bell.wider.iter().find(|(narrower, _)| narrower == scope);
        pair.map(|(_, wider)| wider.as_str())
    }
}

/// `levels` is what the tree may use, outermost last. A level relates only the threads that stand
/// directly in it.
fn place_level<'a>(
    tree: &'a Tree,
    levels: &[String],
    groups: &mut Groups<'a>,
    next: &mut Vec<(ThreadId, ThreadId)>,
) -> Result<()> {
    let inner = match levels.split_last() {
        Some((outermost, inner)) if *outermost == tree.tag => inner,
        Some((outermost, _)) => {
            return Err(Error::at(tree.span, format!("expected level `{outermost}`")));
        }
        None => return Err(Error::at(tree.span, "the bell file declares no level this deep")),
    };
    groups.entry(&tree.tag).or_default().push(tree.threads.clone());
    for child in &tree.children {
        next.extend(product(&tree.threads, &child.threads));
        place_level(child, inner, groups, next)?;
    }
    Ok(())
}

fn check_declared(tag: &str, declared: &[String], enumeration: &str, span: Span) -> Result<()> {
    if declared.iter().any(|known| known == tag) {
        return Ok(());
    }
    Err(Error::at(span, format!("`{tag}` is not in the bell file's `enum {enumeration}`"))
        .suggest(tag, declared.iter().map(String::as_str)))
}

fn product(from: &[ThreadId], to: &[ThreadId]) -> impl Iterator<Item = (ThreadId, ThreadId)> {
    from.iter().flat_map(move |&from| to.iter().map(move |&to| (from, to)))
}
