// Builders for the XML of a `.project` file.

export const link = (name, type, location, element = 'locationURI') =>
  `<link><name>${name}</name><type>${type}</type><${element}>${location}</${element}></link>`;

export const variable = (name, value) => `<variable><name>${name}</name><value>${value}</value></variable>`;

export const matcher = (id, parameters) =>
  `<matcher><id>${id.includes('.') ? id : `org.eclipse.ui.ide.${id}`}</id><arguments>${[parameters].flat().join('')}</arguments></matcher>`;

export const multi = (parameters) => matcher('multiFilter', `1.0-${parameters}`);

export const filter = (folder, type, condition) =>
  `<filter><id>0</id><name>${folder}</name><type>${type}</type>${condition}</filter>`;

export const projectXml = ({
  name = 'Demo',
  links = [],
  filters = [],
  variables = [],
}) => `<?xml version="1.0" encoding="UTF-8"?>
<projectDescription>
<name>${name}</name>
<linkedResources>${links.join('\n')}</linkedResources>
<filteredResources>${filters.join('\n')}</filteredResources>
<variableList>${variables.join('\n')}</variableList>
</projectDescription>
`;
