import { createProgram } from '#services/cli';
import { formatCode, formatPage, formatTable } from './markdown.mjs';

function listCommands(parent, prefix = '') {
  return parent.commands.flatMap((command) => {
    const name = `${prefix}${command.name()}`;
    return command.commands.length > 0 ? listCommands(command, `${name} `) : [{ name, command }];
  });
}

function formatCommand({ name, command }) {
  const help = command.createHelp();
  const rows = [
    ...help.visibleArguments(command).map((argument) => [argument.name(), help.argumentDescription(argument)]),
    ...command.options.filter(({ hidden }) => !hidden).map((option) => [option.flags, help.optionDescription(option)]),
  ];
  return [
    `## ${name}`,
    `${formatCode(`dragoman ${name} ${command.usage()}`)}: ${command.description()}.`,
    rows.length > 0 &&
      formatTable(
        ['Argument or option', 'Meaning'],
        rows.map(([term, description]) => [formatCode(term), description]),
      ),
  ];
}

export function renderCommandsPage() {
  return formatPage(
    'Commands',
    `These are the commands of \`services/cli/src/commands\`, as \`dragoman COMMAND --help\` shows them. With \`--json\`, a command
prints [one JSON value](output.md) on standard output. The exit code is 0 for success, 1 for a failure and 2 for bad input.`,
    listCommands(createProgram()).map(formatCommand),
  );
}
