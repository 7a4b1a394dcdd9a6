package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/obca/obca/internal/format/text"
)

const exitCodesHelp = `Exit codes:
  0  ok         no contact, and the margin is kept at every instant
  1  failed     no trajectory, or one that breaks a limit or the dynamics
  2             the input or the command line is invalid
  3  tight      no contact, but less than the margin
  4  colliding  the trajectory overlaps an obstacle`

var commands = map[string]func() *cobra.Command{
	"plan": newPlanCommand, "check": newCheckCommand, "drive": newDriveCommand, "simulate": newSimulateCommand,
	"serve": newServeCommand, "batch": newBatchCommand, "bench": newBenchCommand, "convert": newConvertCommand,
	"example": newExampleCommand, "schema": newSchemaCommand, "version": newVersionCommand, "worker": newWorkerCommand,
}

// newRootCommand returns the commands that the arguments may need.
func newRootCommand(args ...string) *cobra.Command {
	root := &cobra.Command{
		Use:   "obca",
		Short: "Plan verified, collision-free trajectories",
		Long: `obca plans collision-free trajectories for cars, trailers, differential drives
and quadcopters, and verifies them at every instant, not only at the knots.`,
		Example: `  obca example reverse-parking > scene.yaml
  obca plan scene.yaml -o plan.svg`,
		Args:          knownCommand,
		RunE:          helpOrVersion,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.Flags().Bool("version", false, "print the version") // without -v, which is --verbose elsewhere
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath())
	})
	if len(args) > 0 && commands[args[0]] != nil { // to build them all would take a tenth of a plan's time
		root.AddCommand(commands[args[0]]())
	} else {
		for _, build := range commands {
			root.AddCommand(build())
		}
	}
	trimCompletions(root)
	return root
}

// helpOrVersion does without cobra's own --version, whose template would keep the linker from dropping any method.
func helpOrVersion(root *cobra.Command, _ []string) error {
	if !asksForVersion(root) {
		return root.Help()
	}
	_, err := fmt.Fprintln(root.OutOrStdout(), "obca", programVersion())
	return err
}

func asksForVersion(root *cobra.Command) bool {
	asked, _ := root.Flags().GetBool("version") // it is always there
	return asked
}

func knownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || asksForVersion(root) {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	return fmt.Errorf("unknown command %s: %s", text.Quote(args[0]), text.Suggest(args[0], names))
}

// argumentsAsInUse accepts the arguments that a command's Use names; those in
// brackets may be left out.
func argumentsAsInUse(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	switch given := len(args); {
	case given > len(names):
		return fmt.Errorf("unexpected argument %s: the usage is %s", text.Quote(args[len(names)]), cmd.UseLine())
	case given < len(names) && !strings.HasPrefix(names[given], "["):
		return fmt.Errorf("%s is missing: the usage is %s", names[given], cmd.UseLine())
	}
	return nil
}
