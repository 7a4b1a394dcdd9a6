package trajfile

import (
	"errors"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/internal/format/tree"
	"github.com/obca/obca/internal/model/builtin"
)

// ParseWarmStart is like Parse, for a result to replan from. That of a failed
// plan is no error, so that a loop can go on after one: it has no trajectory.
func ParseWarmStart(data []byte, name string, spec builtin.Spec) (*obca.Result, error) {
	track, err := Parse(data, name, spec)
	switch {
	case err != nil && isFailedPlan(data):
		return &obca.Result{Status: obca.Failed}, nil
	case err != nil:
		return nil, err
	case !track.Complete:
		return nil, text.InFile(name, errors.New("a warm start needs every state and input, as in the JSON or CSV that obca plan writes"))
	}
	return &obca.Result{StateNames: spec.States, InputNames: spec.Inputs, Trajectory: track.Trajectory}, nil
}

func isFailedPlan(data []byte) bool {
	source, _, err := text.Decode(data)
	if err != nil {
		return false
	}
	root, err := tree.ParseJSON(source)
	if err != nil {
		return false
	}
	status := root.Get("status")
	return status != nil && text.Keyword(status.Text) == string(obca.Failed) && isEmpty(root.Get("t"))
}
