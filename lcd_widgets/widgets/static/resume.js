// Makes page and kernel agree again after a break, in which messages may have been lost both ways.
// Jupyter's kernel client, widget manager and messages come without types: all are `any`.

/**
 * The page's messages that the kernel has not yet dealt with.
 *
 * Jupyter forgets a message once it is written to the socket, even a dead one. Its widget then waits for an
 * answer for ever, and holds back all its later changes.
 */
class Outbox {
  /** @param {any} kernel */
  constructor(kernel) {
    this.kernel = kernel;
    /** @type {Map<string, any>} */
    this.waiting = new Map();
    kernel.anyMessage.connect((/** @type {any} */ _, /** @type {any} */ { msg, direction }) => {
      if (direction === "send" && msg.header.msg_type === "comm_msg") this.waiting.set(msg.header.msg_id, msg);
      else if (msg.content.execution_state === "idle") this.waiting.delete(msg.parent_header.msg_id);
    });
  }

  /** Queue them again, in their order. The public way to send would cut them off from the widgets that wait. */
  resend() {
    const queue = this.kernel._pendingMessages;
    const sent = [...this.waiting.values()].filter((message) => !queue.includes(message));
    // A kernel ignores an exact copy of a message, and it may be only the answer that was lost.
    for (const message of sent) message.header.date = new Date().toISOString();
    queue.unshift(...sent);
  }
}

/**
 * Fetch every widget's state. The manager tries that too, but before the changes that widgets have held back,
 * and it gives up on a slow network.
 *
 * @param {any} manager
 * @returns {Promise<boolean>} false if the kernel has been restarted, and so has no widgets
 */
async function catchUp(manager) {
  const reply = await manager.kernel.requestCommInfo({ target_name: "jupyter.widget" });
  const ids = Object.keys(reply.content.comms);
  for (const id of ids.filter((each) => manager.has_model(each))) {
    const model = await manager.get_model(id);
    model.comm?.send({ method: "request_state" }, {});
  }
  return ids.length > 0;
}
