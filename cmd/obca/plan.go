package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/obca/obca"
	"github.com/obca/obca/internal/app/service"
	"github.com/obca/obca/internal/format/trajfile"
	"github.com/obca/obca/internal/world"
	"github.com/obca/obca/scenario"
)

const tpcapLayout = "tpcap"

type planCommand struct {
	plannerFlags
	outputs         outputs
	json, verbose   bool
	layout          string
	warmStart       string
	sample, elapsed seconds
}

func newPlanCommand() *cobra.Command {
	p := &planCommand{}
	cmd := &cobra.Command{
		Use:   "plan [SCENARIO]",
		Short: "Plan a trajectory for a scenario",
		Long: `Plan a trajectory, verify it, and print a summary.

SCENARIO is a YAML or JSON file, a TPCAP case (.csv), or - for standard input.
Each of --map, --start, --goal and --vehicle overrides it, or stands in for it.

` + exitCodesHelp,
		Example: `  obca example parallel-parking | obca plan - -o plan.svg
  obca plan scene.yaml -o result.json -o samples.csv --sample 0.1
  obca plan --map depot.yaml --start 2,3,0 --goal 20,10,1.57 --vehicle diffdrive
  obca plan Case7.csv -o solution.csv --csv-layout tpcap
  obca plan changed.yaml --warm-start result.json --elapsed 0.5`,
		Args:              argumentsAsInUse,
		ValidArgsFunction: completeFiles(scenarioFormats...),
		RunE:              p.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	p.outputs.addTo(cmd, "the result", append([]string{"json", "csv"}, pictureFormats...)...)
	flags.BoolVar(&p.json, "json", false, "print the result as JSON, instead of the summary")
	flags.Var(&p.sample, "sample", "give a CSV a row at every such step, instead of one for each knot")
	addChoice(cmd, &p.layout, "csv-layout", "a CSV's columns", "full", tpcapLayout)
	addOverrides(cmd, &p.outputs.overrides)
	p.addTo(cmd)
	flags.StringVar(&p.warmStart, "warm-start", "", "start from an earlier `RESULT`, in JSON or CSV, and search only if that fails")
	completeFlag(cmd, "warm-start", completeFiles("json", "csv"))
	flags.Var(&p.elapsed, "elapsed", "how much of the warm start's trajectory has been driven")
	flags.BoolVarP(&p.verbose, "verbose", "v", false, "log the solver's iterations to standard error")
	return cmd
}

func (p *planCommand) run(cmd *cobra.Command, args []string) error {
	path, err := scenarioArgument(cmd, args, p.outputs.overrides)
	if err != nil {
		return err
	}
	if err := p.checkFlags(cmd, path); err != nil {
		return err
	}
	s, err := p.outputs.load(cmd, path, p.warmStart)
	if err != nil {
		return err
	}
	if len(s.Fleet) > 0 && (p.layout == tpcapLayout || p.warmStart != "") {
		return errors.New("--warm-start and --csv-layout tpcap are for one vehicle, but the scenario has a fleet")
	}
	if spec := world.SpecOf(s.Vehicle); p.layout == tpcapLayout && spec.Dim != 2 {
		return fmt.Errorf("--csv-layout tpcap has no column for the height of a %s", spec.Name)
	} else if p.layout == tpcapLayout && (len(spec.States) < 3 || spec.States[0] != "x" || spec.States[1] != "y") {
		return fmt.Errorf("--csv-layout tpcap needs a %s vehicle's first states to be x, y and its heading", spec.Name)
	}
	result, err := p.plan(cmd, s)
	if err != nil {
		return err
	}
	warn(cmd, path, result.Warnings)
	result.Warnings = append(s.Warnings(), result.Warnings...) // those were printed as it was loaded
	if cmd.Context().Err() == nil {
		err = p.outputs.write(cmd, func(w io.Writer, format string) error { return p.write(w, format, s, result) })
	} else if result.Status != obca.Failed {
		err = cmd.Context().Err()
	}
	switch {
	case err != nil:
	case p.json:
		err = service.WriteJSON(cmd.OutOrStdout(), result)
	default:
		err = summariseResult(s.Name, result).print(cmd.OutOrStdout())
	}
	return cmp.Or(err, verdict(result.Status, result.Message))
}

func (p *planCommand) checkFlags(cmd *cobra.Command, path string) error {
	given := cmd.Flags().Changed
	switch {
	case given("sample") && p.sample == 0:
		return errors.New("--sample must be above 0")
	case given("sample") && !p.outputs.include("csv"):
		return errors.New("--sample shapes a CSV file: add -o FILE.csv")
	case given("csv-layout") && !p.outputs.include("csv"):
		return errors.New("--csv-layout shapes a CSV file: add -o FILE.csv")
	case given("elapsed") && p.warmStart == "":
		return errors.New("--elapsed needs --warm-start")
	case path == standardInput && p.warmStart == standardInput:
		return errors.New("the scenario and --warm-start cannot both come from standard input")
	}
	return nil
}

func (p *planCommand) plan(cmd *cobra.Command, s *scenario.Scenario) (*obca.Result, error) {
	if p.verbose {
		p.options.Log = cmd.ErrOrStderr()
	}
	planner, err := obca.NewPlanner(p.options)
	if err != nil {
		return nil, err
	}
	last, err := p.readWarmStart(cmd, s)
	if err != nil {
		return nil, err
	}
	ctx, cancel := p.timeout.limit(cmd.Context())
	defer cancel()
	if last != nil {
		return planner.Replan(ctx, s, last, float64(p.elapsed))
	}
	return planner.Plan(ctx, s)
}

func (p *planCommand) readWarmStart(cmd *cobra.Command, s *scenario.Scenario) (*obca.Result, error) {
	if p.warmStart == "" {
		return nil, nil
	}
	data, err := readInput(cmd, p.warmStart, trajfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	return trajfile.ParseWarmStart(data, inputName(p.warmStart), world.SpecOf(s.Vehicle))
}

func (p *planCommand) write(w io.Writer, format string, s *scenario.Scenario, r *obca.Result) error {
	if format == "csv" && p.layout == tpcapLayout {
		format = tpcapLayout
	}
	return service.WriteResult(w, format, s, r, float64(p.sample))
}
