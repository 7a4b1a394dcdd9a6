package batch

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// Invalid is the status of an input that could not be read or planned at all.
const Invalid obca.Status = "invalid"

// label is what ties a result line to its input.
type label struct {
	Index  int    `json:"index"`
	Source string `json:"source"`
	Digest string `json:"digest"` // of the input's bytes, by which a resumed run knows it again
}

func labelOf(index int, in Input) label {
	sum := sha256.Sum256(in.Data)
	return label{index, in.Source, hex.EncodeToString(sum[:8])}
}

// line is a finished line of output.
type line struct {
	status obca.Status
	json   []byte
}

func resultLine(l label, s *scenario.Scenario, r *obca.Result) line {
	data, err := json.Marshal(struct {
		label
		Name     string   `json:"name,omitempty"`
		Warnings []string `json:"warnings,omitempty"`
		*obca.Result
	}{l, s.Name, append(s.Warnings(), r.Warnings...), r})
	if err != nil {
		return messageLine(l, obca.Failed, "cannot write the result: "+err.Error())
	}
	return line{r.Status, append(data, '\n')}
}

func messageLine(l label, status obca.Status, message string) line {
	var reason obca.Reason
	if status == obca.Failed {
		reason = obca.Undecided
	}
	data, _ := json.Marshal(struct { // it holds only strings and integers
		label
		Version int         `json:"version"`
		Status  obca.Status `json:"status"`
		Reason  obca.Reason `json:"reason,omitempty"`
		Message string      `json:"message"`
	}{l, 1, status, reason, message})
	return line{status, append(data, '\n')}
}

// worker plans one input at a time with its own planner.
type worker struct {
	*Batch
	planner *obca.Planner
}

func (w *worker) plan(ctx context.Context, l label, in Input) (out line) {
	defer func() {
		if fault := recover(); fault != nil { // one scene must not cost the others their results
			w.planner, out = nil, messageLine(l, obca.Failed, fmt.Sprint("internal error: ", fault))
		}
	}()
	s, err := in.parse()
	if err == nil && w.planner == nil {
		w.planner, err = obca.NewPlanner(w.plannerOptions())
	}
	if err != nil {
		return messageLine(l, Invalid, err.Error())
	}
	if w.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, w.Timeout)
		defer cancel()
	}
	result, err := w.planner.Plan(ctx, s)
	if err != nil {
		return messageLine(l, Invalid, text.InFile(in.Source, err).Error())
	}
	return resultLine(l, s, result)
}

func (in Input) parse() (*scenario.Scenario, error) {
	if in.Err != nil {
		return nil, text.InFile(in.Source, in.Err)
	}
	if IsScenarioName(in.Source) {
		return scenario.ParseWithMaps(in.Data, in.Source, in.Folder)
	}
	if bytes.HasPrefix(in.Data, []byte("[")) {
		return nil, text.InFile(in.Source, errors.New("expected one scenario on each line, not a JSON array: jq -c '.[]' splits one"))
	}
	if string(in.Data) == "{" {
		return nil, text.InFile(in.Source, errors.New("expected one scenario on each line, not one over many: obca convert --json joins them"))
	}
	// A line is JSON, and its place is the line's own, not line 1 of it.
	const name = ".json"
	s, err := scenario.ParseWithMaps(in.Data, name, in.Folder)
	if e, ok := errors.AsType[*scenario.Error](err); ok && e.File == name {
		e.File, e.Line = in.Source, 0
	}
	return s, err
}
