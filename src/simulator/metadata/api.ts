// All that needs the XML and zip libraries. Import it through load.ts.
export { adoptSchema, deployNow, queueDeploy, retrieveNow } from './direct.js';
export { advance } from './queue.js';
export { deployRequests } from './rest.js';
export { answerSoap, readCall } from './soap.js';
