use parser::syntax::{self, Expr};
use parser::{ErrorKind, LeafKind, Parser, Rule, Tree};
use scanner::Kind;

fn tree(text: &str) -> Tree<'_> {
    let (tree, errors) = Parser::new(text).syntax_tree();
    assert!(errors.is_empty(), "{errors:?}");
    tree
}

fn first<'t>(tree: &'t Tree<'_>) -> syntax::Option<'t> {
    syntax::Node::cast(tree.root()).unwrap().option().next().unwrap()
}

fn views() {
    let declaration = tree("let a, b: t += 1 - -2, (3)[4];");
    let syntax::Option::Self2(it) = first(&declaration) else { panic!() };
    assert_eq!(it.node_().map(|token| token.val).collect::<Vec<_>>(), ["a", "b"]);
    assert_eq!((it.r#type().unwrap().val, it.op().unwrap().kind), ("t", Kind::PlusEq));
    let [Expr::Binary(difference), Expr::Call(call)] = it.args().collect::<Vec<_>>()[..] else { panic!() };
    assert!(matches!((difference.left(), difference.right()), (Some(Expr::Number(_)), Some(Expr::Negation(_)))));
    assert_eq!((call.left().unwrap().node().text(), call.expr().count()), ("(3)", 1));

    let choice = tree("if {} { stop a } else {}");
    let syntax::Option::Some(it) = first(&choice) else { panic!() };
    let parts = [it.token().unwrap().node(), it.option().unwrap().node(), it.r#else().unwrap().node()];
    assert_eq!(parts.map(|node| node.span()), [3..5, 6..16, 22..24]);
    assert_eq!(parts.map(|node| node.label()), [None, None, Some("else")]);
}

fn nodes() {
    let path = tree("stop a.b /* c */ .d stop!");
    let all: Vec<_> = path.root().descendants().map(|node| (node.rule(), node.text())).skip(1).collect();
    let name = (Rule::Name, "stop a.b /* c */ .d");
    assert_eq!(all, [name, (Rule::Iterator, ".b"), (Rule::Iterator, ".d"), (Rule::Name, "stop"), (Rule::Name, "!")]);
    assert_eq!([path.node_at(7).text(), path.node_at(12).text()], [".b", name.1]);
    assert_eq!(path.node_at(999), path.root());

    let mut parser = Parser::new("-(1) + 2");
    let (sum, _) = parser.syntax_tree_as_expr();
    let shown = "Binary\n  left: Negation\n    \"-\"\n    Group\n      \"(\"\n      Number\n        number \"1\"\n      \")\"\n  \
                 op: \"+\"\n  right: Number\n    number \"2\"\n";
    assert_eq!((sum.to_string().as_str(), parser.calls), (shown, 1));
    assert_eq!(Parser::new("?").syntax_tree_as_expr().0.root().rule(), Rule::Expr);
}

fn leaves() {
    let (faulty, errors) = Parser::new("\u{feff}! $x /* /* */ */ ; !").syntax_tree();
    let kinds: Vec<_> = faulty.leaves().map(|leaf| leaf.kind()).filter(|&kind| kind != LeafKind::Blanks).collect();
    assert_eq!(kinds[..3], [LeafKind::Token(Kind::Bang), LeafKind::Pragma(Kind::Option), LeafKind::Comment]);
    assert!(kinds[3..].iter().any(|kind| matches!(kind, LeafKind::Skipped(_))) && errors.len() == 1);

    for text in ["", "let = = ;; if é", "{ /* open", "let a = 1 + + (;", &"{".repeat(5_000)] {
        let (tree, errors) = Parser::new(text).syntax_tree();
        assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
        assert_eq!(errors.iter().any(|error| error.kind == ErrorKind::Limit), text.len() == 5_000);
    }
}

fn a_long_chain_needs_no_recursion() {
    fn is_shareable(_: &(impl Send + Sync)) {}
    let text = format!("let a = 0{};", "+1".repeat(100_000));
    let chain = tree(&text);
    is_shareable(&chain);
    assert_eq!(chain.root().descendants().count(), 200_003);
    assert_eq!(std::iter::successors(Some(chain.node_at(8)), |node| node.parent()).count(), 100_003);
    assert_eq!(chain.to_string().lines().count(), 400_008);
}

fn main() {
    views();
    nodes();
    leaves();
    a_long_chain_needs_no_recursion();
}
