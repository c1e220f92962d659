// The schemas that describe what people write, by file name less its ending. A new kind adds one line.
export { default as common } from '../../schemas/common.schema.json' with { type: 'json' };
export { default as dashboard } from '../../schemas/dashboard.schema.json' with { type: 'json' };
export { default as folder } from '../../schemas/folder.schema.json' with { type: 'json' };
export { default as manifest } from '../../schemas/manifest.schema.json' with { type: 'json' };
export { default as notification } from '../../schemas/notification.schema.json' with { type: 'json' };
export { default as project } from '../../schemas/project.schema.json' with { type: 'json' };
export { default as report } from '../../schemas/report.schema.json' with { type: 'json' };
export { default as 'report-type' } from '../../schemas/report-type.schema.json' with { type: 'json' };
