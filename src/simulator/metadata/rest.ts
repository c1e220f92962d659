import { ApiError, badRequest, type Call, created, ok, type Reply } from '../api.js';
import { flag, isJson, object, optional, read, text } from '../shape.js';
import { deployStatus, requireMetadataPermission, submitDeploy } from './calls.js';
import type { Job } from './job.js';
import { cancel, poll } from './queue.js';
import { Fault } from './refusal.js';

const option = optional(flag);
const deployRequest = object({
  deployOptions: optional(
    object({
      checkOnly: option,
      ignoreWarnings: option,
      purgeOnDelete: option,
      rollbackOnError: option,
      singlePackage: option,
      testLevel: optional(text),
    }),
  ),
});

function describe({ org, base }: Call, job: Job, includeDetails: boolean): object {
  const url = `${base}/metadata/deployRequest/${job.id}`;
  return { id: job.id, url, deployOptions: job.options, deployResult: deployStatus(org, job, includeDetails) };
}

function permitted(handler: (call: Call, id: string) => Reply): (call: Call, id?: string) => Reply {
  return (call, id = '') => {
    try {
      requireMetadataPermission(call);
      return handler(call, id);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new ApiError(error.code === 'INSUFFICIENT_ACCESS' ? 403 : 400, error.code, error.message);
    }
  };
}

function readRequest(part: unknown): ReturnType<typeof deployRequest> {
  try {
    return read(deployRequest, JSON.parse(String(part ?? '{}')), 'dropped');
  } catch (error) {
    throw error instanceof SyntaxError ? new ApiError(400, 'JSON_PARSER_ERROR', error.message) : error;
  }
}

/** The deploy resources of the REST API. There is none for a retrieve. */
export const deployRequests = {
  create: permitted((call) => {
    const parts = isJson(call.body) ? call.body : {};
    if (!Buffer.isBuffer(parts.file)) throw badRequest('A deploy needs a multipart body with a part named file.');
    const { deployOptions = {} } = readRequest(parts.entity_content ?? parts.json);
    return created(describe(call, submitDeploy(call, parts.file, deployOptions), false));
  }),
  check: permitted((call, id) =>
    ok(describe(call, poll(call.org, 'deploy', id), call.query.get('includeDetails') === 'true')),
  ),
  cancel: permitted((call, id) => ({ status: 202, body: describe(call, cancel(call, id), false) })),
};
