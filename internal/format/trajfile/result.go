package trajfile

import (
	"slices"
	"strings"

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
	r := &tree.Reader{Root: root}
	track, holder := &Track{Names: spec.States, Complete: true}, root
	if unverified := tree.Given(root.Get("unverified")); unverified != nil && isEmpty(root.Get("t")) {
		holder, track.Warnings = unverified, []string{"the result is a failed plan: this checks its unverified trajectory"}
	}
	switch version := root.Get("version"); {
	case version != nil && r.Count(version) != 1:
		r.Failf(version, "this program reads version 1 of the result, not version %s", version.Text)
	case root.Get("vehicle") != nil:
		r.Failf(root, "this is a scenario, not a result: the scenario comes first")
	case isEmpty(holder.Get("t")):
		r.Failf(root, "there is no trajectory: expected the keys t, states and inputs, which a failed plan lacks")
	}
	track.T = r.Numbers(holder.Get("t"))
	if names := root.Get("state_names"); names != nil && root.Get("input_names") == nil && isEmpty(holder.Get("inputs")) {
		track.Names, track.Complete = poseNames(r, names, spec), false
	} else {
		checkNames(r, names, spec.Name, spec.States)
		checkNames(r, root.Get("input_names"), spec.Name, spec.Inputs)
	}
	track.States = readRows(r, holder, "states", len(track.T), track.Names)
	if track.Complete {
		track.Inputs = readRows(r, holder, "inputs", len(track.T)-1, spec.Inputs)
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return track, checkTimes(track.T, func(i int) int { return holder.Get("t").Items[i].Line })
}

func isEmpty(n *tree.Node) bool { return n == nil || len(n.Items) == 0 }

func checkNames(r *tree.Reader, n *tree.Node, model string, want []string) {
	got := tree.Each(r, n, "a list of names", r.Text)
	if n != nil && !slices.EqualFunc(got, want, strings.EqualFold) {
		r.Failf(n, "the result is for another vehicle: the scenario's %s has %s", model, strings.Join(want, ", "))
	}
}

// poseNames reads some of the vehicle's states, in any order.
func poseNames(r *tree.Reader, n *tree.Node, spec builtin.Spec) []string {
	return tree.Each(r, n, "a list of names", func(item *tree.Node) string {
		name := strings.ToLower(r.Text(item))
		if !slices.Contains(spec.States, name) {
			r.Failf(item, "the poses are for another vehicle: the scenario's %s has %s", spec.Name, strings.Join(spec.States, ", "))
		}
		return name
	})
}

func readRows(r *tree.Reader, holder *tree.Node, key string, count int, names []string) [][]float64 {
	if count == 0 && isEmpty(holder.Get(key)) {
		return nil
	}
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
