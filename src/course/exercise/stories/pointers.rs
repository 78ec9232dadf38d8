//! Programs of pointers.

use crate::course::exercise::story::Story;

const LISTS: &[&str] = &["head node cursor", "top item p", "first cell walker", "list fresh rest"];
const RECORDS: &[&str] = &["a b p q", "left right from to", "x y source target"];

pub const POINTERS: &[Story] = &[
    Story {
        casts: LISTS,
        outline: "head = new Node; while (input(0, 1) == 1) { node = new Node; node->next = head;
            head = node; } [cursor = head->next;|cursor = head; head = new Node;
            head->next = cursor;
            |cursor = new Node; cursor->next = head; head = cursor;]",
    },
    Story {
        casts: &["head tail node", "front back item", "first last cell"],
        outline: "head = new Node; tail = head; [if|while] (input(0, 1) == 1) { node = new Node;
            tail->next = node; tail = node; } [tail->next = head;|head = head->next;
            |node = new Node; tail->next = node;|node = new Node; node->next = head; head = node;]",
    },
    Story {
        casts: RECORDS,
        outline: "a = new Node; b = new Node; [|a->next = b;|a->next = a;|b->next = a;]
            if (input(0, 1) == 1) { p = a; } else { p = b; } p->next = [a|b|new Node];
            [q = [a|b|p]->next;|b = a->next;|p = new Node;|a = b;]",
    },
    Story {
        casts: &["a b spare", "current previous kept", "front back temp"],
        outline: "a = new Node; b = new Node; [a->next = b;|b->next = a;|]
            [if|while] (input(0, 1) == 1) { spare = a; a = b; b = spare; }
            [a->next = new Node;|b->next = a;|a = new Node; a->next = b;]",
    },
    Story {
        casts: &["root leaf p", "tree child cursor", "top twig at"],
        outline: "root = new Tree; leaf = new Tree; root->left = leaf;
            [leaf = new Tree; root->right = leaf;|root->right = new Tree;]
            if (input(0, 1) == 1) { p = root->left; } else { p = root->right; }
            [p->parent = root;|root->left = p;|root = p;|p->left = new Tree;]",
    },
    Story {
        casts: LISTS,
        outline: "head = new Node; node = new Node; head->next = node;
            node->next = [head|new Node|node]; cursor = head;
            [if|while] (input(0, 1) == 1) { cursor = cursor->next; }
            [head->next = [null|head|new Node];|node = cursor;|head = node;]",
    },
    Story {
        casts: &["x y z p q", "a b c first second", "u v w src dst"],
        outline: "p = &x; q = &y; if (input(0, 1) == 1) { [p = q;|q = p;|p = &z;] }
            [|else { q = &z; }] [*p = T;|*q = T;] [p = &z;|q = &x;|p = q;|q = p; p = &z;]",
    },
    Story {
        casts: &["x y z p q handle", "a b c left right side"],
        outline: "p = &x; q = &y; [if (input(0, 1) == 1) { handle = &p; } else { handle = &q; }
            *handle = &z; [|p = q;|q = &x;]|handle = &p; *handle = &z;
            if (input(0, 1) == 1) { handle = &q; } *handle = [&x|p];]",
    },
];

/// For the analyses that ignore the order of statements.
pub const COPIES: &[Story] = &[
    Story {
        casts: &["a b c d p q r s", "u v w x e f g h", "w x y z one two three four"],
        outline: "p = &a; q = &b; r = &c; [s = &d;|s = r;|s = &c;|s = &d; r = s;] [p = q;|q = p;|p = &b;]
            [|q = &d;|s = &a;|r = &d;]",
    },
    Story {
        casts: &["a b c p q r h", "x y z left right pick handle", "u v w first second got slot"],
        outline: "p = &a; q = &b; h = &p; [h = &q;|if (input(0, 1) == 1) { h = &q; }|*h = q;]
            [r = *h;|*h = &c;|r = &c; *h = r;|r = &c;]",
    },
    Story {
        casts: &["a b c p q h g", "x y z src dst in_ref out_ref"],
        outline: "p = &a; q = &b; h = &p; g = &q; [h = g;|*h = *g;|g = h;|p = *g;] [|*g = &c;|p = &c;|*h = &c;]",
    },
    Story {
        casts: &["a b c p", "left right spare at", "x y z cursor"],
        outline: "a = new Node; b = new Node; c = new Node; [a->next = c;|b->next = c;|c->next = a;|a->next = b;]
            [p = a; p = b;|if (input(0, 1) == 1) { p = a; } else { p = b; }|p = a; a = b;] [|p->next = c;|p->next = new Node;]",
    },
];
