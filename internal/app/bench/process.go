package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"time"

	"github.com/obca/obca"
	"github.com/obca/obca/scenario"
)

// cold is one plan in a process of its own.
type cold struct {
	obca.Result
	// beyondMS is the process's wall time less the plan's total_ms. peakMB is
	// NaN where the system does not tell.
	beyondMS, cpuMS, peakMB float64
}

func planCold(ctx context.Context, program string, s *scenario.Scenario) (c cold, err error) {
	input, err := json.Marshal(s)
	if err != nil {
		return c, err
	}
	var output bytes.Buffer
	process := exec.CommandContext(ctx, program, "plan", "-", "--json")
	process.Stdin, process.Stdout = bytes.NewReader(input), &output
	began := time.Now()
	err = process.Run() // any status but ok is an exit code, and still has a result
	wall := 1e3 * time.Since(began).Seconds()
	if json.Unmarshal(output.Bytes(), &c.Result) != nil {
		return c, fmt.Errorf("%s gave no result for %s: %w", program, s.Name, err)
	}
	c.beyondMS, c.peakMB = wall-c.Stats.TotalMS, peakMB(process.ProcessState)
	c.cpuMS = 1e3 * (process.ProcessState.UserTime() + process.ProcessState.SystemTime()).Seconds()
	return c, nil
}
