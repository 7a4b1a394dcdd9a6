package scenario

import (
	"maps"
	"slices"
	"sync"

	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// Each mapping of a file has one table: a method keys, with a call of key for each entry, in the order
// in which they are written. A walk through the tables does one job, so reading, writing, checking,
// copying and the schema all follow from them.

// job is what a walk does with each key.
type job uint8

const (
	listing    job = iota // the names that a mapping may have
	reading               // values from a document, without judging what they mean
	writing               // a valid value as a document
	checking              // values, up to the first fault
	copying               // whatever a value shares with another
	describing            // as a JSON Schema
	separating            // a member's route from its fleet, into a scenario of its own
)

// walk is the state of one job.
type walk struct {
	job job
	decoder
	shapeChecker
	fleetState
	vehicle *builtVehicle // while checking
	fault   *Error
	frame
}

// frame is the mapping that a walk is in.
type frame struct {
	node   *tree.Node // that is read, or written
	names  []string   // that have been listed
	object schema
}

func newWalk(j job, spec builtin.Spec) *walk { return &walk{job: j, decoder: decoder{spec: spec}} }

// presence tells whether a file must have a key.
type presence uint8

const (
	optional presence = iota
	nullable          // optional, and an empty value is the same as none
	required
	expected // required, but it is for a check to say so
)

// key declares an entry of a mapping, and the field that holds its value. doc is for the schema.
func key[V any](w *walk, name string, p presence, field *V, k *kind[V], doc string) {
	switch w.job {
	case listing:
		w.list(name)
	case reading:
		if n := w.find(name, p); n != nil && k.read != nil {
			k.read(w, n, field)
		}
	case writing:
		if k.write != nil && (k.isDefault == nil || !k.isDefault(field)) {
			w.write(name, k.write(w, field))
		}
	case checking:
		if w.fault == nil && k.check != nil {
			w.fault = k.check(w, field).under(name)
		}
	case copying:
		if k.copy != nil {
			k.copy(w, field)
		}
	case describing:
		w.describe(name, p, k.schema(w), doc)
	}
}

// entry is key for a value that is kept in a map. It neither checks nor copies: the map's owner does, as a whole.
func entry[M ~map[string]V, V any](w *walk, name string, p presence, m *M, id string, k *kind[V], doc string) {
	switch _, given := (*m)[id]; {
	case w.job == reading && w.find(name, p) != nil:
		value := new(V)
		key(w, name, p, value, k, doc)
		put(m, id, *value)
	case w.job == writing && given:
		key(w, name, p, new((*m)[id]), k, doc)
	case w.job == listing || w.job == describing:
		key(w, name, p, nil, k, doc)
	}
}

// spelling declares a key that no field holds. Its table reads it by itself.
func spelling[V any](w *walk, name string, k *kind[V], doc string) {
	if w.job == listing || w.job == describing {
		key(w, name, optional, nil, k, doc)
	}
}

// shows is for keys with nothing to check or to copy. It reports whether the walk is to visit them, which for writing is if they are wanted.
func (w *walk) shows(wanted bool) bool {
	return w.job == listing || w.job == reading || w.job == describing || w.job == writing && wanted
}

// fills reports whether the walk changes the fields. No other may write to them, since scenarios are shared.
func (w *walk) fills() bool { return w.job == reading || w.job == copying || w.job == separating }

// rule checks what no one key can, once those before it have passed.
func (w *walk) rule(check func(*walk) *Error) {
	if w.job == checking && w.fault == nil {
		w.fault = check(w)
	}
}

// list gives the order in which messages name the keys, if it comes before them.
func (w *walk) list(names ...string) {
	for i := 0; w.job == listing && i < len(names); i++ {
		if !slices.Contains(w.names, names[i]) {
			w.names = append(w.names, names[i])
		}
	}
}

// reads reports whether the walk is reading, and has met no fault.
func (w *walk) reads() bool { return w.job == reading && w.fault == nil && w.Err() == nil }

func (w *walk) find(name string, p presence) *tree.Node {
	switch {
	case !w.reads():
		return nil
	case p == required:
		return w.Need(w.node, name)
	case p == nullable:
		return tree.Given(w.node.Get(name))
	}
	return w.node.Get(name)
}

// write leaves out what is empty.
func (w *walk) write(name string, value tree.Node) {
	if value.Text != "" || len(value.Items) > 0 {
		w.node.Add(name, value)
	}
}

func (w *walk) describe(name string, p presence, value schema, doc string) {
	if doc != "" {
		value.doc(doc)
	}
	w.object["properties"].(schema)[name] = value
	if p >= required {
		before, _ := w.object["required"].([]string)
		w.object["required"] = append(before, name)
	}
}

// oneOf requires exactly one of the keys, or says advice. A file with an empty name is none.
func (w *walk) oneOf(advice string, names ...string) {
	if w.job == describing {
		w.object.exactlyOne(names...)
	}
	given := 0
	for _, name := range names {
		if n := w.find(name, optional); n != nil && (name != "file" || n.Text != "") {
			given++
		}
	}
	if w.reads() && given != 1 {
		w.Failf(w.node, "%s", advice)
	}
}

// visit walks through a table for a job, in a frame of its own, which it returns.
func visit[T any](w *walk, j job, in frame, keys func(*T, *walk), v *T) frame {
	outerJob, outer := w.job, w.frame
	w.job, w.frame = j, in
	keys(v, w)
	in, w.job, w.frame = w.frame, outerJob, outer
	return in
}

func namesOf[T any](w *walk, keys func(*T, *walk), v *T) []string {
	const mostAsARule = 16
	return visit(w, listing, frame{names: make([]string, 0, mostAsARule)}, keys, v).names
}

// record is the kind of a mapping with a table, whose keys are always the same.
func record[T any](keys func(*T, *walk)) *kind[T] {
	names := sync.OnceValue(func() []string { return namesOf(new(walk), keys, new(T)) })
	return mappingOf(keys, func(*walk, *T) []string { return names() })
}

// modelRecord is record for keys that depend on the vehicle's model.
func modelRecord[T any](keys func(*T, *walk)) *kind[T] {
	return mappingOf(keys, func(w *walk, v *T) []string { return namesOf(w, keys, v) })
}

func mappingOf[T any](keys func(*T, *walk), names func(*walk, *T) []string) *kind[T] {
	return &kind[T]{
		read: func(w *walk, n *tree.Node, v *T) {
			if w.Mapping(n, names(w, v)...) {
				visit(w, reading, frame{node: n}, keys, v)
			}
		},
		write: func(w *walk, v *T) tree.Node {
			return *visit(w, writing, frame{node: &tree.Node{Kind: tree.Map}}, keys, v).node
		},
		check: func(w *walk, v *T) (e *Error) {
			keys(v, w)
			e, w.fault = w.fault, nil
			return e
		},
		copy: func(w *walk, v *T) { keys(v, w) },
		schema: func(w *walk) schema {
			described, listed := visit(w, describing, frame{object: object(schema{})}, keys, new(T)).object, names(w, new(T))
			needed, _ := described["required"].([]string)
			slices.SortFunc(needed, func(a, b string) int { return slices.Index(listed, a) - slices.Index(listed, b) })
			return described
		},
	}
}

func put[M ~map[string]V, V any](m *M, key string, value V) {
	if *m == nil {
		*m = M{}
	}
	(*m)[key] = value
}

// copyEntries is for a map whose values entry declares.
func copyEntries[M ~map[string]V, V any](w *walk, m *M, k *kind[V]) {
	if w.job != copying {
		return
	}
	*m = maps.Clone(*m)
	if k.copy != nil {
		for id, value := range *m {
			k.copy(w, &value)
			(*m)[id] = value
		}
	}
}
