package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/app/simulate"
	"github.com/obca/obca/render"
	"github.com/obca/obca/scenario"
)

type simulateCommand struct {
	options simulate.Options
	outputs outputs
	runs    int
	seed    uint64
	json    bool
}

func newSimulateCommand() *cobra.Command {
	c := &simulateCommand{options: simulate.Options{Patience: 30}}
	cmd := &cobra.Command{
		Use:   "simulate SCENARIO",
		Short: "Try the driver on a simulated vehicle with noise, delay and model error",
		Long: `Drive a simulated vehicle many times, and report the arrivals, the contacts and
the least true clearance. It tells whether a margin is enough before a vehicle moves.

Exit codes:
  0  ok         every run arrives, with no contact
  1  failed     a run does not arrive
  2             the input or the command line is invalid
  4  colliding  a run touches an obstacle`,
		Example: `  obca example reverse-parking > scene.yaml
  obca simulate scene.yaml --noise x=0.03,y=0.03,yaw=0.035,speed=0.02 --delay 0.1 -o runs.svg`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles(scenarioFormats...),
		RunE:              func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	addLoopFlags(cmd, &c.options.DriverOptions)
	flags := cmd.Flags()
	flags.Float64Var(&c.options.ModelError, "model-error", 0.02, "the largest `SHARE` by which the vehicle and its sensors differ from the model")
	flags.IntVar(&c.runs, "runs", 20, "drive `N` times")
	flags.Uint64Var(&c.seed, "seed", 0, "the first run's `SEED`; each run takes the next")
	flags.Var((*seconds)(&c.options.Patience), "patience", "how long a run may go on beyond twice its plan's duration")
	c.outputs.addTo(cmd, "the report, or the runs over the plan,", "json", "svg", "png")
	flags.BoolVar(&c.json, "json", false, "print the report as JSON, instead of the summary")
	return cmd
}

func (c *simulateCommand) run(cmd *cobra.Command, path string) error {
	const mostRuns, mostModelError = 100_000, 0.5
	if c.runs < 1 || c.runs > mostRuns {
		return fmt.Errorf("--runs must be from 1 to %d", mostRuns)
	}
	if !(c.options.ModelError >= 0 && c.options.ModelError <= mostModelError) {
		return errors.New("--model-error is a share from 0 to 0.5, such as 0.02 for 2%")
	}
	if err := c.outputs.check(path); err != nil {
		return err
	}
	s, err := loadScenario(cmd, path)
	if err != nil {
		return err
	}
	report, err := simulate.Many(cmd.Context(), s, c.options, c.seed, c.runs)
	if err != nil {
		return err
	}
	warn(cmd, path, service.ToleranceWarnings(s, report.Reserves))
	if len(c.options.Noise) == 0 {
		warn(cmd, path, []string{"the sensors are taken to have no noise: give theirs with --noise"})
	}
	err = c.outputs.write(cmd, func(w io.Writer, format string) error { return writeRuns(w, format, s, report) })
	switch {
	case err != nil:
	case c.json:
		err = service.WriteJSON(cmd.OutOrStdout(), report)
	default:
		err = summariseRuns(s, report).print(cmd.OutOrStdout())
	}
	return cmp.Or(err, verdict(report.Status, report.Message))
}

func writeRuns(w io.Writer, format string, s *scenario.Scenario, r *simulate.Report) error {
	if format == "json" {
		return service.WriteJSON(w, r)
	}
	var plan obca.Result
	var tracks []obca.Trajectory
	for _, run := range r.Runs {
		if tracks = append(tracks, run.Track); plan.T == nil && run.FirstPlan != nil {
			plan = *run.FirstPlan
		}
	}
	plan.Status, plan.MinClearance = r.Status, r.MinClearance
	plan.Message = fmt.Sprintf("%d of %s arrive, with %s. %s", r.Arrivals, count(len(r.Runs), "run"), count(r.Contacts, "contact"), r.Message)
	return render.Runs(w, format, s, &plan, tracks)
}

func summariseRuns(scene *scenario.Scenario, r *simulate.Report) summary {
	s := newSummary(scene.Name, r.Status)
	s.add("arrivals", "%d of %d", r.Arrivals, len(r.Runs))
	s.add("contacts", "%d", r.Contacts)
	if r.MinClearance != nil {
		s.add("clearance", "%.3f m at least, in truth", *r.MinClearance)
	}
	var durations []float64
	gearChanges := 0
	for _, run := range r.Runs {
		if run.Arrived {
			durations, gearChanges = append(durations, run.Duration), max(gearChanges, run.GearChanges)
		}
	}
	if durations != nil {
		s.add("manoeuvre", "%.1f to %.1f s, at most %s", slices.Min(durations), slices.Max(durations), count(gearChanges, "gear change"))
	}
	s.add("reserves", "%.3f m of margin, %.0f%% of the limits", r.Reserves.Margin, 100*r.Reserves.Limits)
	return s
}
