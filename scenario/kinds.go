package scenario

import (
	"slices"

	"github.com/obca/obca/internal/format/tree"
)

// kind is a type of value in a file, and how each job is done for it. Only schema must not be nil.
type kind[V any] struct {
	read      func(w *walk, n *tree.Node, v *V)
	write     func(w *walk, v *V) tree.Node
	isDefault func(v *V) bool // and so is not written
	check     func(w *walk, v *V) *Error
	copy      func(w *walk, v *V) // replaces what v shares by a copy
	schema    func(w *walk) schema
}

// The kinds that many keys have.
var (
	// A coordinate is written even if it is 0. Like anyNumber, it is for a rule to check.
	coordinate = plain((*decoder).Number, tree.NewNumber, number)
	anyNumber  = coordinate.with(func(k *kind[float64]) { k.isDefault = func(v *float64) bool { return *v == 0 } })
	finite     = anyNumber.checked(func(v float64) *Error { return checkNumbers(v) })
	size       = anyNumber.checked(func(v float64) *Error { return checkNotNegative(v) }).noting("minimum", 0)
	length     = anyNumber.checked(func(v float64) *Error { return checkPositive(v) }).as(positive)

	anyText = plain((*decoder).Text, tree.NewString, func() schema { return schema{"type": "string"} })
	title   = anyText.checked(checkName)

	numberList = plain((*decoder).Numbers, numbers, func() schema { return reference("point") }).with(sharesSlice)
	oneOrMore  = plain((*decoder).oneOrMore, oneOrMoreNode, number).with(sharesSlice)
	// A position has as many numbers as the vehicle's space has dimensions.
	position = numberList.ruled(func(v []float64, w *walk) *Error { return checkPoint(v, w.dim) })

	anyLimit = plain((*decoder).limit, limitNode, func() schema { return reference("limit") })
	limit    = anyLimit.checked(Range.check)
)

// plain is the kind of a value that is the same for every vehicle.
func plain[V any](read func(*decoder, *tree.Node) V, write func(V) tree.Node, describe func() schema) *kind[V] {
	return &kind[V]{
		read:   func(w *walk, n *tree.Node, v *V) { *v = read(&w.decoder, n) },
		write:  func(_ *walk, v *V) tree.Node { return write(*v) },
		schema: func(*walk) schema { return describe() },
	}
}

// described is the kind of a spelling.
func described(describe func() schema) *kind[struct{}] { return new(kind[struct{}]).as(describe) }

// with returns a changed copy.
func (k kind[V]) with(change func(*kind[V])) *kind[V] {
	change(&k)
	return &k
}

func (k kind[V]) checked(check func(V) *Error) *kind[V] {
	return k.ruled(func(v V, _ *walk) *Error { return check(v) })
}

// ruled is checked for a check that needs the walk.
func (k kind[V]) ruled(check func(V, *walk) *Error) *kind[V] {
	k.check = func(w *walk, v *V) *Error { return check(*v, w) }
	return &k
}

// as replaces the schema, and noting adds a keyword to it.
func (k kind[V]) as(describe func() schema) *kind[V] {
	k.schema = func(*walk) schema { return describe() }
	return &k
}

func (k kind[V]) noting(keyword string, value any) *kind[V] {
	before := k.schema
	k.schema = func(w *walk) schema { return before(w).with(keyword, value) }
	return &k
}

func sharesSlice[S ~[]E, E any](k *kind[S]) { k.copy = func(_ *walk, v *S) { *v = slices.Clone(*v) } }

// pointerTo is for a value whose absence differs from its zero.
func pointerTo[V any](to *kind[V]) *kind[*V] {
	return &kind[*V]{
		read: func(w *walk, n *tree.Node, v **V) {
			*v = new(V)
			to.read(w, n, *v)
		},
		write:     func(w *walk, v **V) tree.Node { return to.write(w, *v) },
		isDefault: func(v **V) bool { return *v == nil },
		check: func(w *walk, v **V) *Error {
			if *v == nil || to.check == nil {
				return nil
			}
			return to.check(w, *v)
		},
		copy: func(w *walk, v **V) {
			if *v == nil {
				return
			}
			*v = new(**v)
			if to.copy != nil {
				to.copy(w, *v)
			}
		},
		schema: to.schema,
	}
}

// listOf is the kind of a list. wanted names it in a message; least and most are only for the schema, as for list.
func listOf[S ~[]V, V any](item *kind[V], wanted string, least, most int) *kind[S] {
	return &kind[S]{
		read: func(w *walk, n *tree.Node, v *S) {
			if items := w.Items(n, wanted); len(items) > 0 {
				*v = make(S, len(items))
				for i := 0; i < len(items) && w.reads(); i++ {
					item.read(w, &items[i], &(*v)[i])
				}
			}
		},
		write: func(w *walk, v *S) tree.Node {
			n := tree.Node{Kind: tree.List, Items: make([]tree.Node, len(*v))}
			for i := range *v {
				n.Items[i] = item.write(w, &(*v)[i])
			}
			return n
		},
		check: func(w *walk, v *S) *Error {
			for i := 0; item.check != nil && i < len(*v); i++ {
				if e := item.check(w, &(*v)[i]); e != nil {
					return e.at(i)
				}
			}
			return nil
		},
		copy: func(w *walk, v *S) {
			*v = slices.Clone(*v)
			for i := 0; item.copy != nil && i < len(*v); i++ {
				item.copy(w, &(*v)[i])
			}
		},
		schema: func(w *walk) schema { return list(item.schema(w), least, most) },
	}
}

// choice is a kind with two words, of which one means true and is the only one to be written.
func choice(words [2]string, yes tree.Node, describe func() schema) *kind[bool] {
	k := plain(func(d *decoder, n *tree.Node) bool { return d.Choice(n, words[:]...) == yes.Text }, func(bool) tree.Node { return yes }, describe)
	k.isDefault = func(v *bool) bool { return !*v }
	return k
}

// triple is three numbers, whose names it is given for its message.
func triple(names string) *kind[[3]float64] {
	return plain(func(d *decoder, n *tree.Node) [3]float64 { return d.Triple(n, names) },
		func(v [3]float64) tree.Node { return numbers(v[:]) }, func() schema { return list(number(), 3, 3) })
}

func numbers(values []float64) tree.Node { return tree.NewList(values, tree.NewNumber) }

func (d *decoder) oneOrMore(n *tree.Node) []float64 {
	if n.Kind == tree.List {
		return d.Numbers(n)
	}
	return []float64{d.Number(n)}
}

func oneOrMoreNode(values []float64) tree.Node {
	if len(values) == 1 {
		return tree.NewNumber(values[0])
	}
	return numbers(values)
}

func (d *decoder) limit(n *tree.Node) Range {
	switch values := d.oneOrMore(n); {
	case n.Kind != tree.List && values[0] > 0:
		return Range{-values[0], values[0]}
	case len(values) == 2:
		return Range{values[0], values[1]}
	}
	d.Failf(n, "expected [low, high], or one positive number for ±")
	return Range{}
}

func limitNode(r Range) tree.Node {
	if r.Min == -r.Max {
		return tree.NewNumber(r.Max)
	}
	return numbers([]float64{r.Min, r.Max})
}
