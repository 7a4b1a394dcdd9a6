package trajfile

import (
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// parseResult takes only the trajectory from a result: what it claims about
// itself counts for nothing.
func parseResult(source string, spec builtin.Spec) (*Track, error) {
	root, err := tree.ParseJSON(source)
	if err != nil {
		return nil, err
	}
	return readResult(&tree.Reader{Root: root}, root, spec)
}

func readResult(r *tree.Reader, root *tree.Node, spec builtin.Spec) (*Track, error) {
	r.Unpack(root.Get("t"))
	r.Unpack(root.Get("states"))
	track, holder := &Track{Names: spec.States, InputNames: spec.Inputs}, root
	if unverified := tree.Given(root.Get("unverified")); unverified != nil && isEmpty(root.Get("t")) {
		holder, track.Warnings = unverified, []string{"the result is a failed plan: this checks its unverified trajectory"}
	}
	switch version := root.Get("version"); {
	case version != nil && r.Count(version) != 1:
		r.Failf(version, "this program reads version 1 of the result, not version %s", version.Text)
	case root.Get("vehicle") != nil:
		r.Failf(root, "this is a scenario, not a result: the scenario comes first")
	case root.Get("vehicles") != nil:
		r.Failf(root, "this is a fleet's result, where one vehicle's was expected")
	case isEmpty(holder.Get("t")) && isEmpty(holder.Get("states")):
		r.Failf(root, "there is no trajectory: expected the keys t, states and inputs, which a failed plan lacks")
	}
	if !isEmpty(holder.Get("t")) {
		track.T = r.Numbers(holder.Get("t"))
	} else if i := slices.IndexFunc(holder.Items, func(item tree.Node) bool { return looksLikeTime(item.Key) }); i >= 0 {
		r.Failf(holder, "there is no key t, but %s may be the time: name it t, or remove it to judge the path alone", text.Quote(holder.Items[i].Key))
	} else {
		track.Warnings = append(track.Warnings, untimedWarning)
	}
	rows := max(len(track.T), 1)
	if states := holder.Get("states"); !isEmpty(states) {
		if len(track.T) == 0 {
			rows = len(states.Items)
		}
		// As in a table without names, bare poses are the first states.
		if pose := requiredColumns(spec)[1:]; len(states.Items[0].Items) == len(pose) && isEmpty(holder.Get("inputs")) {
			track.Names = pose
		}
	}
	track.Names = readNames(r, root.Get("state_names"), spec.Name, spec.States, track.Names)
	track.InputNames = readNames(r, root.Get("input_names"), spec.Name, spec.Inputs, spec.Inputs)
	track.States = readRows(r, holder, "states", rows, track.Names)
	if !isEmpty(holder.Get("inputs")) {
		track.Inputs = readRows(r, holder, "inputs", rows-1, track.InputNames)
	}
	track.Complete = len(track.Inputs) == len(track.T)-1 && slices.Equal(track.Names, spec.States) && slices.Equal(track.InputNames, spec.Inputs)
	if r.Err() != nil {
		return nil, r.Err()
	}
	return track, track.checkTimes(func(i int) int { return holder.Get("t").Items[i].Line })
}

func isEmpty(n *tree.Node) bool { return n == nil || len(n.Items) == 0 }

// readNames reads some of the known names, in any order. Without a list they are the usual ones.
func readNames(r *tree.Reader, n *tree.Node, model string, known, usual []string) []string {
	if tree.Given(n) == nil {
		return usual
	}
	return tree.Each(r, n, "a list of names", func(item *tree.Node) string {
		name := ownName(r.Text(item), known)
		if name == "" {
			r.Failf(item, "the trajectory is for another vehicle: the scenario's %s has %s", model, strings.Join(known, ", "))
		}
		return name
	})
}

func readRows(r *tree.Reader, holder *tree.Node, key string, count int, names []string) [][]float64 {
	n := r.Need(holder, key)
	rows := tree.Each(r, n, "a list of rows", func(row *tree.Node) []float64 {
		values := r.Numbers(row)
		if len(values) != len(names) {
			r.Failf(row, "expected %d numbers, [%s], but found %d", len(names), strings.Join(names, ", "), len(values))
		}
		return values
	})
	if n != nil && len(rows) != count {
		r.Failf(n, "expected %d rows to go with t, but found %d", count, len(rows))
	}
	return rows
}
