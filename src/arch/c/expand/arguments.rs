//! The arguments of one call, checked and taken from left to right.

use super::{Expander, Flavour, Scope, Typed};
use crate::arch::c::syntax::{self, Call, Name, Node};
use crate::arch::c::tree::{Annotation, BinaryOperator, Expr, MemoryOrder, Place, Tags, Update};
use crate::arch::c::types::Type;
use crate::arch::departures;
use crate::source::{Error, Result};

pub(super) struct Arguments<'a, 'm> {
    expander: &'a mut Expander<'m>,
    call: &'a Call,
    scope: Scope<'a>,
    taken: usize,
    /// The evaluation of the arguments that must come before the call.
    earlier: Vec<Expr>,
}

impl<'a, 'm> Arguments<'a, 'm> {
    pub fn new(expander: &'a mut Expander<'m>, call: &'a Call, scope: Scope<'a>) -> Self {
        Self { expander, call, scope, taken: 0, earlier: Vec::new() }
    }

    /// The value of a call of `primitive` on these arguments.
    pub fn apply(&mut self, primitive: impl FnOnce(&mut Self) -> Result<Typed>) -> Result<Typed> {
        let result = primitive(self)?;
        Ok(self.earlier.drain(..).rfold(result, Typed::after))
    }

    pub fn name(&self) -> &'a Name {
        &self.call.name
    }

    pub fn receiver(&self) -> Option<&'a Name> {
        self.call.receiver.as_deref()
    }

    pub fn count(&self) -> usize {
        self.call.arguments.len()
    }

    pub fn has_tags(&self) -> bool {
        self.call.tags.is_some()
    }

    /// Checks that the call has `count` arguments and no tags.
    pub fn untagged(&mut self, count: usize) -> Result<&mut Self> {
        self.check_count(count)?;
        if self.has_tags() { Err(self.error("takes no tags")) } else { Ok(self) }
    }

    /// Checks that the call has `count` arguments, and returns its tags.
    pub fn tagged(&self, count: usize) -> Result<Tags> {
        self.check_count(count)?;
        self.call.tags.clone().ok_or_else(|| self.error("needs tags in braces after its name"))
    }

    pub fn value(&mut self) -> Result<Typed> {
        let (node, scope) = self.take();
        self.expander.expr(node, scope)
    }

    pub fn value_as(&mut self, of: Type) -> Result<Expr> {
        let value = self.value()?;
        Ok(self.expander.converted(value, of))
    }

    /// For an operand that herd7 evaluates only on success, or twice. If that would show, the
    /// operand is evaluated before the call, as the language has it.
    pub fn once<T>(
        &mut self,
        take: impl FnOnce(&mut Self) -> Result<(Expr, T)>,
    ) -> Result<(Expr, T)> {
        let before = self.expander.effects;
        let (expr, rest) = take(self)?;
        let (after, span) = (self.expander.effects, self.scope.blame(self.call.name.span));
        let departure = match self.expander.test.flavour {
            Flavour::C if after.changes > before.changes => departures::c::OPERAND,
            Flavour::Java if after != before => departures::java::ORDER,
            _ => return Ok((expr, rest)),
        };
        self.expander.warn(departure.at(span));
        let [evaluation, value] = self.expander.kept(expr);
        self.earlier.push(evaluation);
        Ok((value, rest))
    }

    pub fn value_once(&mut self, of: Type) -> Result<Expr> {
        Ok(self.once(|call| Ok((call.value_as(of)?, ())))?.0)
    }

    /// The second operand of `operator` on an object of type `of`.
    pub fn operand(&mut self, operator: BinaryOperator, of: Type) -> Result<(Update, Expr)> {
        let value = self.value()?;
        Ok(self.expander.update(operator, of, value))
    }

    /// An address, with the type of what is there.
    pub fn pointer(&mut self) -> Result<(Expr, Type)> {
        let (node, scope) = self.take();
        self.expander.pointer(node, scope)
    }

    /// The same, from an argument of the form `*address`.
    pub fn location(&mut self) -> Result<(Expr, Type)> {
        const COMPLAINT: &str = "expected a memory location, such as `*x`";
        let (node, scope) = self.take();
        match self.expander.place(node, scope, COMPLAINT)? {
            (Place::At(address), of) => Ok((address, of)),
            (Place::Variable(_), _) => Err(scope.error(node.span, COMPLAINT)),
        }
    }

    /// What a pointer points to, if the call does not let it out. `&r` then leaves `r` a register.
    pub fn borrowed_place(&mut self) -> Result<Place> {
        let (node, scope) = self.take();
        let syntax::Expr::AddressOf(operand) = &*node.kind else {
            return Ok(Place::At(self.expander.pointer(node, scope)?.0));
        };
        Ok(match self.expander.place(operand, scope, "this has no address")? {
            (Place::Variable(id), of) if !self.expander.variables.names_location(id) => {
                self.expander.variables.set(id, of);
                Place::Variable(id)
            }
            place => Place::At(self.expander.address_of(place).expr),
        })
    }

    /// The address in the handle that a method is called on, with the type of what is there.
    pub fn handle(&mut self) -> Result<(Expr, Type)> {
        let name = self
            .receiver()
            .ok_or_else(|| self.error("needs a handle before it, as in `X.get()`"))?;
        let id = self.expander.variables.find(&name.text, name.span);
        let of = self.expander.variables.type_of(id);
        Ok(self.expander.pointed_to(Typed { expr: Expr::Variable(id), of }))
    }

    pub fn load(&mut self, (address, of): (Expr, Type), annotation: Annotation) -> Typed {
        self.expander.load(address, annotation, of)
    }

    /// The result of a read-modify-write, or of an operation on a lock.
    pub fn result(&mut self, expr: Expr, of: Type) -> Typed {
        self.expander.changing_memory(expr, of)
    }

    /// Splits `expr` into its evaluation, which comes before the call, and two uses of its value.
    pub fn twice(&mut self, expr: Expr) -> [Expr; 2] {
        let id = self.expander.variables.temporary();
        self.earlier.push(Expr::assign(Place::Variable(id), expr));
        [Expr::Variable(id), Expr::Variable(id)]
    }

    pub fn order(&mut self) -> Result<MemoryOrder> {
        let (node, scope) = self.take();
        let name = if let syntax::Expr::Name(name) = &*node.kind { name } else { "" };
        MemoryOrder::named(name).ok_or_else(|| {
            let known = MemoryOrder::NAMED.map(|(name, _)| name);
            scope.error(node.span, "expected a memory order").suggest(name, known)
        })
    }

    pub fn operator(&mut self) -> Result<BinaryOperator> {
        let (node, scope) = self.take();
        match *node.kind {
            syntax::Expr::Operator(operator) => Ok(operator),
            _ => Err(scope.error(node.span, "expected `+`, `-`, `&`, `&~`, `|` or `^`")),
        }
    }

    /// The next argument. Their number must have been checked.
    fn take(&mut self) -> (&'a Node<syntax::Expr>, Scope<'a>) {
        self.taken += 1;
        self.scope.resolve(&self.call.arguments[self.taken - 1])
    }

    fn check_count(&self, expected: usize) -> Result<()> {
        let plural = if expected == 1 { "" } else { "s" };
        match self.count() {
            found if found == expected => Ok(()),
            found => Err(self.error(&format!("takes {expected} argument{plural}, not {found}"))),
        }
    }

    pub fn error(&self, complaint: &str) -> Error {
        let name = &self.call.name;
        self.scope.error(name.span, format!("`{}` {complaint}", name.text))
    }
}
